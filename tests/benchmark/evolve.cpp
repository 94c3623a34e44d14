#include <fmt/format.h>
#include <petscmat.h>

#include "benchmark/benchmark.hpp"
#include "gyrowave/evolve/integrators/stepper.hpp"
#include "gyrowave/evolve/lattice/envelope.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"

namespace gyrowave::benchmark {
namespace {

using namespace fixtures;
using parallel::check;

evolve::Settings square_domain(Index half) {
  evolve::Settings settings = paper_envelope();
  settings.half_length = settings.half_width = half;
  settings.envelope = {};
  return settings;
}

double compare_with_aij(const evolve::Settings& settings) {
  const evolve::Domain domain(self(), {paper_model().lattice_model, settings});
  const PetscInt size = parallel::petsc_size(domain.local_size());
  parallel::Handle<Mat, MatDestroy> matrix;
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 19, nullptr, matrix.out()));
  for_each_entry(domain.layout(), [&](Index i, Index j, Complex value) {
    check(MatSetValue(matrix, static_cast<PetscInt>(i), static_cast<PetscInt>(j), value,
                      INSERT_VALUES));
  });
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  parallel::VecHandle x;
  parallel::VecHandle y;
  check(MatCreateVecs(matrix, x.out(), y.out()));
  check(VecSet(x, {1, 2}));
  evolve::WaveOperator stencil(domain);
  const evolve::Field a = domain.make_field();
  const evolve::Field out = domain.make_field();
  evolve::for_each_site(domain.tile(), 4, [&](evolve::Site site) {
    a.view()(site.cell, site.orbital) = {1, 2};
  });

  const double nanoseconds = 1e9 / static_cast<double>(domain.tile().cells());
  const double aij = best_seconds(self(), 100, [&] { check(MatMult(matrix, x, y)); });
  const double ours = best_seconds(self(), 100, [&] { stencil.apply(a, out.view()); });
  const std::string cells =
      fmt::format("{}×{} cells", domain.tile().columns.size(), domain.tile().rows.size());
  report("N a cell, AIJ and stencil, " + cells,
         fmt::format("{:.1f} and {:.1f} ns", aij * nanoseconds, ours * nanoseconds));
  report("  stencil against AIJ", fmt::format("{:.1f}×", aij / ours), "≥ 8×");
  return ours;
}

struct Stepping {
  double seconds = 0;
  double applications = 0;
  Vector amplitudes;  // this rank's
};

/// Steps the envelope, or else a field that fills the domain, without set-up or output.
Stepping step(const parallel::Communicator& comm, const model::LatticeModel& model,
              const evolve::Settings& settings, int repeats) {
  const evolve::Domain domain(comm, {model, settings});
  evolve::System system(domain, {});
  evolve::Monitors monitors(system, {}, settings);
  const parallel::VecHandle state = system.make_state();
  if (const parallel::WriteEntries entries(state); settings.envelope) {
    evolve::launch_envelope(domain, settings, *settings.envelope, entries.span());
  } else {
    evolve::for_each_site(domain.tile(), 4, [&](evolve::Site site) {
      if (domain.layout().is_free(site))
        domain.half(entries.span(), 0)(site.cell, site.orbital) = phase(site.cell.vec().sum());
    });
  }
  evolve::Stepper stepper(system, state, monitors, settings);
  const double seconds = best_seconds(comm, repeats, [&] {
    for (const double mark = stepper.time() + settings.until; stepper.time() < mark;)
      stepper.approach(mark);
  });
  return {seconds, static_cast<double>(stepper.applications()) / repeats,
          settings.envelope
              ? Vector(parallel::ReadEntries(state).vector().head(domain.local_size()))
              : Vector()};
}

/// The seconds for a term and a cell of the direct recurrence, which release ac0d717 used.
double direct_cell_seconds(const model::LatticeModel& model, const evolve::Settings& settings,
                           int repeats) {
  const evolve::Domain domain(self(), {model, settings});
  const evolve::System system(domain, {});
  const evolve::Series series(evolve::frequency_bounds(model, {}).omega, 0, 0, settings.tolerance);
  const Index terms = series.terms(settings.until);
  evolve::Recurrence::Sum sum{series, series.coefficients(settings.until, terms), {}, {}};
  evolve::Recurrence recurrence(system, {});
  std::vector<Complex> state(2 * domain.local_size(), 1);
  const double seconds = best_seconds(self(), repeats, [&] {
    recurrence.start(state);
    recurrence.add_terms(terms, sum, state);
  });
  return seconds / static_cast<double>(terms * evolve::nominal_stored_cells(settings));
}

using Two [[gnu::vector_size(16)]] = double;
using Four [[gnu::vector_size(32)]] = double;
using Eight [[gnu::vector_size(64)]] = double;

/// Twelve independent chains of multiply-adds, which hide their latency.
template <class V>
[[gnu::always_inline]] inline double multiply_adds(Index rounds) {
  V sums[12];
  for (int i = 0; i < 12; ++i) sums[i] = V{} + static_cast<double>(rounds + i);
  for (Index round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (V& sum : sums) sum = sum * 0.999 + 0.5;
  }
  for (int i = 1; i < 12; ++i) sums[0] += sums[i];
  return sums[0][0];
}

#if defined(__x86_64__)
[[gnu::target("avx2,fma")]] double multiply_adds_avx2(Index rounds) {
  return multiply_adds<Four>(rounds);
}
[[gnu::target("avx512f,fma")]] double multiply_adds_avx512(Index rounds) {
  return multiply_adds<Eight>(rounds);
}
#endif

/// The flops a second of one core, with the instruction set that the stencil uses.
double peak_flops() {
  volatile Index rounds = 20000000;
  const int widest = static_cast<int>(supported_instruction_sets().back());
  std::vector<double (*)(Index)> loops{[](Index n) { return multiply_adds<Two>(n); }};
#if defined(__x86_64__)
  loops.insert(loops.end(), {multiply_adds_avx2, multiply_adds_avx512});
#endif
  [[maybe_unused]] volatile double sink = 0;
  return 24.0 * (2 << widest) * static_cast<double>(rounds) /
         best_seconds(self(), 5, [&] { sink = loops[widest](rounds); });
}

void time_large_domain(const std::string& name, const model::LatticeModel& model) {
  evolve::Settings small = paper_envelope();
  small.envelope = {};
  small.until = 80;
  evolve::Settings large = square_domain(1000);
  large.until = 8;
  const auto cell_seconds = [&](const parallel::Communicator& comm,
                                const evolve::Settings& settings, int repeats) {
    const Stepping found = step(comm, model, settings, repeats);
    return found.seconds / found.applications /
           static_cast<double>(evolve::nominal_stored_cells(settings));
  };
  const double in_cache = alone([&] { return cell_seconds(self(), small, 5); });
  const double one = alone([&] { return cell_seconds(self(), large, 2); });
  const double two = cell_seconds(world(), large, 2);
  const double direct_small = alone([&] { return direct_cell_seconds(model, small, 5); });
  const double direct_large = alone([&] { return direct_cell_seconds(model, large, 2); });
  small.precision = large.precision = evolve::Precision::kSingle;
  const double single_small = alone([&] { return cell_seconds(self(), small, 5); });
  const double single_large = alone([&] { return cell_seconds(self(), large, 3); });
  // The flops are those of the direct recurrence: a hopping is four real multiply-adds, and an
  // orbital has eight more.
  double flops = 0;
  for (const Index terms : model.terms()) flops += 8.0 * static_cast<double>(terms) + 16;
  const double peak = alone(peak_flops);
  report(name + ": a term a cell, 251×51 and 2001×2001",
         fmt::format("{:.1f} and {:.1f} ns", 1e9 * in_cache, 1e9 * one));
  report("  against the direct recurrence, small and large",
         fmt::format("{:.2f}× and {:.2f}×", direct_small / in_cache, direct_large / one),
         "≥ 1.7× and 2×");
  report("  single precision against double, small and large",
         fmt::format("{:.2f}× and {:.2f}×", in_cache / single_small, one / single_large), "≥ 1.7×");
  report("  large against small", fmt::format("{:.2f}×", one / in_cache), "≤ 1.5×");
  report("  2 ranks against 1, large", fmt::format("{:.2f}×", one / two), "≥ 1.7×");
  report(
      fmt::format("  share of the peak of {:.1f} Gflop/s, small and large", peak / 1e9),
      fmt::format("{:.0f}% and {:.0f}%", 100 * flops / in_cache / peak, 100 * flops / one / peak),
      "50%");
}

}  // namespace

void stencil_against_aij() {
  alone([] { return compare_with_aij(paper_envelope()) + compare_with_aij(square_domain(250)); });
}

void evolution_scaling() {
  evolve::Settings settings = square_domain(250);
  settings.integrator = evolve::Integrator::kRk4;
  settings.dt = 0.05;
  settings.until = 1;
  const model::LatticeModel& model = paper_model().lattice_model;
  const double one = alone([&] { return step(self(), model, settings, 4).seconds; });
  report("RK4 at 501×501 cells, 2 ranks against 1",
         fmt::format("{:.2f}×", one / step(world(), model, settings, 4).seconds), "≥ 1.7×");
}

void chebyshev_against_rk4() {
  const model::LatticeModel& model = paper_model().lattice_model;
  evolve::Settings settings = paper_envelope();
  const Stepping ours = step(world(), model, settings, 1);
  const auto error_of = [&](const Stepping& other) {
    return std::sqrt(world().sum((other.amplitudes - ours.amplitudes).squaredNorm()) /
                     world().sum(ours.amplitudes.squaredNorm()));
  };
  // The error is taken against a run of a hundred short steps, each with terms to spare.
  settings.tolerance = 1e-16;
  settings.until /= 100;
  const double error = error_of(step(world(), model, settings, 100));
  settings = paper_envelope();
  settings.integrator = evolve::Integrator::kRk4;
  settings.dt = 0.0134;
  const Stepping rk4 = step(world(), model, settings, 1);
  report("the paper's envelope, Chebyshev",
         fmt::format("{:.2f} s, error {:.0e}", ours.seconds, error), "error < 1e-8");
  report("  RK4 with dt = 0.0134",
         fmt::format("{:.1f} s, error {:.1e}", rk4.seconds, error_of(rk4)));
  report("  Chebyshev against RK4", fmt::format("{:.0f}×", rk4.seconds / ours.seconds), "≥ 30×");
}

void large_domain() {
  time_large_domain("the paper's model", paper_model().lattice_model);

  time_large_domain("the default model", stable_model().lattice_model);
  evolve::Settings settings = square_domain(1000);
  settings.sources = {{{0, 0}, 0.555, 0.02}};
  settings.disorder.strength = 0.01;
  settings.until = 1;
  settings.snapshots = {0.5};
  const Scratch scratch;
  io::File file = io::File::create(world(), scratch / "evolve.h5");
  io::Journal journal(world(), scratch / "checkpoints", "benchmark", {});
  peak_memory();
  write(file, evolve::compute(stable_model().lattice_model, stable_model().functions, settings,
                              {journal, silent()}));
  report("memory at 2001×2001, with disorder and output",
         fmt::format("{:.2f} copies", world().sum(peak_memory()) / (2001.0 * 2001 * 4 * 16)),
         "< 10");
}

}  // namespace gyrowave::benchmark

#include <fmt/core.h>
#include <petscmat.h>

#include "benchmark/benchmark.hpp"
#include "gyrowave/evolve/stepper.hpp"
#include "support/assembled.hpp"
#include "support/evolution.hpp"

namespace gyrowave::benchmark {
namespace {

using namespace fixtures;
using parallel::check;

evolve::Settings square_domain(Index half) {
  evolve::Settings settings = paper_envelope();
  settings.half_length = settings.half_width = half;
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

/// The wall time of stepping a packet over `span`, without set-up or output.
double stepping_seconds(const parallel::Communicator& comm, const evolve::Settings& settings,
                        double span) {
  const evolve::Domain domain(comm, {paper_model().lattice_model, settings});
  evolve::System system(domain, {});
  const parallel::VecHandle state = system.make_state();
  {
    const parallel::WriteEntries entries(state);
    evolve::for_each_site(domain.tile(), 4, [&](evolve::Site site) {
      if (domain.layout().is_free(site))
        domain.half(entries.span(), 0)(site.cell, site.orbital) = phase(site.cell.vec().sum());
    });
  }
  evolve::Stepper stepper(system, state, settings, 4.5, [](double, std::span<const Complex>) {});
  double time = 0;
  return best_seconds(comm, 4, [&] { stepper.advance(time += span); });
}

}  // namespace

void stencil_against_aij() {
  alone([] { return compare_with_aij(paper_envelope()) + compare_with_aij(square_domain(250)); });
}

void evolution_scaling() {
  evolve::Settings settings = square_domain(250);
  settings.dt = 0.05;
  paper_model();
  const double one = alone([&] { return stepping_seconds(self(), settings, 1); });
  const double two = stepping_seconds(world(), settings, 1);
  report("RK4 at 501×501 cells, 2 ranks against 1", fmt::format("{:.2f}×", one / two), "≥ 1.7×");
}

}  // namespace gyrowave::benchmark

#include <fmt/format.h>
#include <slepceps.h>

#include "benchmark/benchmark.hpp"
#include "gyrowave/compat/full_wave.hpp"
#include "gyrowave/core/flush_to_zero.hpp"
#include "gyrowave/parallel/petsc.hpp"
#include "gyrowave/strip/stage.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::benchmark {
namespace {

using namespace fixtures;
using parallel::check;

struct Timed {
  double seconds = 0;
  std::vector<strip::Mode> modes;
};

/// The whole stage, with its output.
Timed time_stage(const parallel::Communicator& comm, const model::LatticeModel& model,
                 const strip::Settings& settings) {
  Timed result;
  result.seconds = best_seconds(comm, 2, [&] {
    const Scratch scratch(comm);
    io::File file = io::File::create(comm, scratch / "strip.h5");
    const strip::SolvedStrip solved = strip::compute(
        model, {}, settings, {{comm, scratch / "checkpoints", "benchmark", {}}, silent()});
    write(file, solved);
    result.modes = solved.modes;
  });
  return result;
}

/// The modes in the main gap, without the census.
Timed time_strip(const parallel::Communicator& comm, const model::LatticeModel& model,
                 Index half_width, Index kx_count) {
  strip::Settings settings;
  settings.half_width = half_width;
  for (Index i = 0; i < kx_count; ++i)
    settings.kx.push_back(2.36 + kTwoPi * static_cast<double>(i) / static_cast<double>(kx_count));
  settings.window = {0.548, 0.568};
  settings.profiles.cutoff = 1e-10;
  settings.census = false;
  return time_stage(comm, model, settings);
}

/// Shift-invert with MUMPS, told how many modes there are. The assembly is not timed.
double plain_slepc_seconds(const parallel::Communicator& comm, const strip::Geometry& geometry,
                           const std::vector<strip::Mode>& modes) {
  const strip::Eigenproblem problem = geometry.problem(comm, 2.36);
  const parallel::Range mine = problem.partition.mine;
  const auto width = static_cast<PetscInt>(problem.a.width);
  parallel::Handle<Mat, MatDestroy> matrix;
  const PetscInt local = parallel::petsc_size(mine.size());
  check(MatCreateAIJ(comm.raw(), local, local, PETSC_DETERMINE, PETSC_DETERMINE, 2 * width + 1,
                     nullptr, width, nullptr, matrix.out()));
  Vector band(2 * width + 1);
  for (auto i = static_cast<PetscInt>(mine.begin); i < mine.end; ++i) {
    problem.a.row(i, band.data());
    for (PetscInt j = 0; j <= 2 * width; ++j) {
      if (band[j] != 0.0) check(MatSetValue(matrix, i, i + j - width, band[j], INSERT_VALUES));
    }
  }
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));

  parallel::Handle<EPS, EPSDestroy> eps;
  ST transform = nullptr;
  KSP ksp = nullptr;
  PC pc = nullptr;
  check(EPSCreate(comm.raw(), eps.out()));
  check(EPSSetOperators(eps, matrix, nullptr));
  check(EPSSetTarget(eps, to_eigenvalue(0.558)));
  check(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  check(EPSSetDimensions(eps, static_cast<PetscInt>(modes.size()), PETSC_DEFAULT, PETSC_DEFAULT));
  check(EPSGetST(eps, &transform));
  check(STSetType(transform, STSINVERT));
  check(STGetKSP(transform, &ksp));
  check(KSPGetPC(ksp, &pc));
  check(PCSetType(pc, PCLU));
  check(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  const FlushToZero flush;  // as ours has
  const double seconds = best_seconds(comm, 1, [&] { check(EPSSolve(eps)); });
  Complex value;
  check(EPSGetEigenvalue(eps, 0, &value, nullptr));
  report("  plain SLEPc with MUMPS",
         fmt::format("{:.1f} s, {:.6f}", seconds, to_frequency(value).real()));
  return seconds;
}

}  // namespace

void wide_strip() {
  constexpr Index kHalfWidth = 500000;
  const model::LatticeModel& model = paper_model().lattice_model;
  const auto measure = [&](const parallel::Communicator& comm) {
    const double narrow = time_strip(comm, model, kHalfWidth / 10, 1).seconds;
    peak_memory();
    const Timed wide = time_strip(comm, model, kHalfWidth, 1);
    const strip::Geometry geometry(model, kHalfWidth, {});
    report(fmt::format("the paper's strip, 4 million unknowns, {} rank(s)", comm.size()),
           fmt::format("{:.1f} s, {:.6f}", wide.seconds, wide.modes.at(0).frequency), "0.55552");
    report("  bytes an unknown",
           fmt::format("{:.0f}", comm.sum(peak_memory()) / static_cast<double>(geometry.size())),
           "< 1000");
    report("  against a tenth of the width", fmt::format("{:.1f}×", wide.seconds / narrow),
           "≤ 12×");
    report("  against it",
           fmt::format("{:.1f}×", plain_slepc_seconds(comm, geometry, wide.modes) / wide.seconds),
           "≥ 3×");
    return 0.0;
  };
  alone([&] { return measure(self()); });
  measure(world());
}

void strip_sweep() {
  const model::LatticeModel& model = stable_model().lattice_model;
  const double one = alone([&] { return time_strip(self(), model, 20000, 64).seconds; });
  const double two = time_strip(world(), model, 20000, 64).seconds;
  report("64 kx of the default model, 160,000 unknowns, 1 rank", fmt::format("{:.1f} s", one));
  report("  2 ranks against 1", fmt::format("{:.2f}×", one / two), "≥ 1.8×");
  report("the default model, 4 million unknowns, 2 ranks",
         fmt::format("{:.1f} s", time_strip(world(), model, 500000, 1).seconds));
}

void whole_strip_spectrum() {
  const model::LatticeModel& model = stable_model().lattice_model;
  alone([&] {
    for (const Index half_width : {100, 250, 500}) {
      strip::Settings settings;
      settings.half_width = half_width;
      settings.kx = {2.0};
      settings.census = false;
      const Matrix dense = strip::Geometry(model, half_width, {}).matrix(2.0).dense();
      const double lapack = best_seconds(self(), 1, [&] {
        const FlushToZero flush;  // as ours has
        eigh(dense);
      });
      report(fmt::format("zheevd with vectors, {} unknowns", dense.rows()),
             fmt::format("{:.2f} s", lapack));
      for (const bool stored : {false, true}) {
        settings.profiles.which = stored ? strip::Profiles::kAll : strip::Profiles::kNone;
        const double seconds = time_stage(self(), model, settings).seconds;
        report(stored ? "  with every profile stored" : "  the stage, for the whole spectrum",
               fmt::format("{:.2f} s, {:.2f}×", seconds, seconds / lapack), "≤ 1×");
      }
    }
    return 0.0;
  });
}

void full_wave_sweep() {
  strip::Settings settings;
  settings.maxwell = true;
  settings.metal = 0.5;
  settings.window = {0.527, 0.569};
  settings.profiles = {strip::Profiles::kEdge, 1e-10};
  for (int i = 0; i < 32; ++i) settings.kx.push_back(kTwoPi * i / 32);
  const auto stage_seconds = [&] {
    const Scratch scratch;
    io::File file = io::File::create(world(), scratch / "strip.h5");
    return best_seconds(world(), 1, [&] {
      write(file, strip::compute(paper_crystal(), {}, settings,
                                 {{world(), scratch / "checkpoints", "benchmark", {}}, silent()}));
    });
  };
  const double tiles = stage_seconds();
  // Without the bulk bands and the output, which that release's stage had too.
  const double fourier = best_seconds(world(), 1, [&] {
    const double resolution = strip::FullWave::default_resolution(paper_crystal());
    const strip::FullWave section(paper_crystal(), settings.half_width, settings.metal, resolution);
    world().map(std::ssize(settings.kx), [&](Index i) {
      return strip::solve_modes(section, settings.kx[i], settings.window, settings.profiles);
    });
    strip::full_wave_error(world(), paper_crystal(), settings.metal, resolution, 2,
                           *settings.window);
  });
  report("32 kx of a full-wave strip of 51 rows, 2 ranks", fmt::format("{:.1f} s", tiles));
  report("  the solver of release 0.1", fmt::format("{:.1f} s, {:.1f}×", fourier, fourier / tiles),
         "≥ 10×");

  settings.kx = {2};
  settings.window = {0.535, 0.565};
  for (const Index half_width : {10000, 100000}) {
    settings.half_width = half_width;
    peak_memory();
    const double seconds = stage_seconds();
    report(fmt::format("one kx of {} rows, 2 ranks", 2 * half_width + 1),
           fmt::format("{:.1f} s, {:.2f} GB", seconds, world().sum(peak_memory()) / 1e9));
  }
}

}  // namespace gyrowave::benchmark

#include <fmt/format.h>

#include "benchmark/benchmark.hpp"
#include "support/evolution.hpp"

namespace gyrowave::benchmark {

using namespace fixtures;

void billion_time_units() {
  const model::LatticeModel& model = stable_model().lattice_model;
  evolve::Settings settings = paper_envelope();
  settings.integrator = evolve::Integrator::kModes;
  settings.until = 1e9;
  settings.snapshots = {1e4, 1e9};
  Evolved summed;
  const double seconds =
      best_seconds(world(), 1, [&] { summed = evolve_on(world(), model, settings); });
  const evolve::Expansion expansion = summed.summary.expansion.value();
  report(fmt::format("the paper's envelope to t = 1e9, by {} modes, 2 ranks", expansion.modes),
         fmt::format("{:.1f} s", seconds), "< 120 s");
  report("  the energy outside the gap", fmt::format("{:.1e}", expansion.outside_share));
  report("  the bound on the phase error", fmt::format("{:.1e}", expansion.phase_error.value()));

  settings.integrator = evolve::Integrator::kChebyshev;
  settings.window = expansion.window;
  settings.until = 1e4;
  settings.snapshots = {1e4};
  const Vector stepped = evolve_on(world(), model, settings).amplitudes.col(0);
  report("  against Chebyshev at t = 1e4, from the same start",
         fmt::format("{:.1e}", (summed.amplitudes.col(0) - stepped).norm() / stepped.norm()),
         "< 1e-6");
}

}  // namespace gyrowave::benchmark

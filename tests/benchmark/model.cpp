#include <fmt/format.h>

#include "benchmark/benchmark.hpp"
#include "gyrowave/bands/bands.hpp"

namespace gyrowave::benchmark {

using namespace fixtures;

void crystal_to_model() {
  const double seconds = best_seconds(world(), 3, [] {
    bands::SolverCache solvers(world(), paper_crystal(), std::nullopt, silent());
    bands::compute(world(), solvers, {}, silent());
    model::build(world(), solvers, paper_settings(), silent());
  });
  report("crystal to the paper's model, with bands, 24×24 mesh", fmt::format("{:.2f} s", seconds),
         "< 5 s");
}

void stable_models() {
  for (const auto& size : {std::pair{4, 1.0}, {4, 2.0}, {6, 3.0}}) {
    model::Settings settings;
    settings.orbitals = size.first;
    settings.reach = size.second;
    const double seconds = best_seconds(world(), 1, [&] {
      bands::SolverCache solvers(world(), paper_crystal(), std::nullopt, silent());
      model::build(world(), solvers, settings, silent());
    });
    report(fmt::format("a stable model of {} orbitals at reach {}", size.first, size.second),
           fmt::format("{:.1f} s", seconds), "< 30 s");
  }
}

}  // namespace gyrowave::benchmark

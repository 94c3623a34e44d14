#include <fmt/core.h>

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

}  // namespace gyrowave::benchmark

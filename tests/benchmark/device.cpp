#include <fmt/format.h>

#include "benchmark/benchmark.hpp"
#include "support/devices.hpp"

namespace gyrowave::benchmark {

using namespace fixtures;

void large_device() {
  std::array<double, 2> first{};
  for (const double side : {100, 316}) {
    const device::Device box =
        square_crystal({{-0.5, side - 0.5}, {-0.5, side - 0.5}}, {{0, side - 1}, {0, side - 1}},
                       device::Boundary::kMetal);
    // The edge wave goes the whole length of a wall to the probe.
    steady::Settings settings{{0.552}, 1e-2, 1e-3};
    settings.sources = {{{3.5, side - 1.5}}};
    settings.probes = {{side - 5.5, side - 1.5}};
    peak_memory();
    const double seconds = best_seconds(world(), 1, [&] { solve_device(world(), box, settings); });
    const double bytes = world().sum(peak_memory());
    report(fmt::format("{} rods at a tolerance of 1e-2, 2 ranks", box.rods.size()),
           fmt::format("{:.1f} s, {:.2f} GB", seconds, bytes / 1e9), "< 16 GB");
    if (first[0] == 0) {
      first = {seconds, bytes};
      continue;
    }
    report("ten times the rods: the time", fmt::format("{:.1f}×", seconds / first[0]), "< 32×");
    report("ten times the rods: the memory", fmt::format("{:.1f}×", bytes / first[1]), "< 14×");
  }
}

}  // namespace gyrowave::benchmark

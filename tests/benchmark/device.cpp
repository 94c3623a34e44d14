#include <fmt/format.h>

#include "benchmark/benchmark.hpp"
#include "gyrowave/transient/dynamics.hpp"
#include "support/devices.hpp"

namespace gyrowave::benchmark {

using namespace fixtures;

namespace {

device::Device square_box(double side) {
  return square_crystal({{-0.5, side - 0.5}, {-0.5, side - 0.5}}, {{0, side - 1}, {0, side - 1}},
                        device::Boundary::kMetal);
}

}  // namespace

void solve_square_device(const parallel::Communicator& comm, double side) {
  // The edge wave goes the whole length of a wall to the probe.
  steady::Settings settings{{0.552}, 1e-2, 1e-3};
  settings.sources = {{{3.5, side - 1.5}}};
  settings.probes = {{side - 5.5, side - 1.5}};
  solve_device(comm, square_box(side), settings);
}

double step_square_device(const parallel::Communicator& comm, double side,
                          const std::function<void(const std::function<void()>&)>& use) {
  constexpr Index kDegree = 10;  // which the paper's envelope takes by default
  transient::Setup setup{square_box(side), {}, {0.53, 0.57}};
  setup.settings.sources = {{{3.5, side - 1.5}, 0.552, 0.02}};
  setup.settings.until = 1e6;
  std::optional<transient::DeviceDynamics> dynamics;
  const double preparing =
      best_seconds(comm, 1, [&] { dynamics.emplace(comm, setup, kDegree, nullptr); });
  dynamics->set_initial_state();
  dynamics->start(0, 0);
  use([&] { dynamics->advance(setup.settings.until); });
  return preparing;
}

void large_device() {
  const double one_rank =
      alone([] { return best_seconds(self(), 1, [] { solve_square_device(self(), 100); }); });
  report("10000 rods at a tolerance of 1e-2, 1 rank", fmt::format("{:.1f} s", one_rank));
  std::array<double, 2> first{};
  for (const double side : {100, 316}) {
    peak_memory();
    const double seconds = best_seconds(world(), 1, [&] { solve_square_device(world(), side); });
    const double bytes = world().sum(peak_memory());
    report(fmt::format("{} rods at a tolerance of 1e-2, 2 ranks", side * side),
           fmt::format("{:.1f} s, {:.2f} GB", seconds, bytes / 1e9), "< 16 GB");
    if (first[0] == 0) {
      first = {seconds, bytes};
      continue;
    }
    report("ten times the rods: the time", fmt::format("{:.1f}×", seconds / first[0]), "< 32×");
    report("ten times the rods: the memory", fmt::format("{:.1f}×", bytes / first[1]), "< 14×");
  }
}

void device_in_time() {
  const auto measure = [](const parallel::Communicator& comm) {
    double step_seconds = 0;
    peak_memory();
    const double preparing = step_square_device(
        comm, 100, [&](const auto& step) { step_seconds = best_seconds(comm, 3, step); });
    report(fmt::format("10000 rods in time, {} rank(s): setting up, and a step", comm.size()),
           fmt::format("{:.1f} s, {:.2f} s, {:.2f} GB", preparing, step_seconds,
                       comm.sum(peak_memory()) / 1e9));
    return 0.0;
  };
  alone([&] { return measure(self()); });
  measure(world());
}

}  // namespace gyrowave::benchmark

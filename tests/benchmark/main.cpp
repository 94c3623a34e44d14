#include <fmt/format.h>

#include <thread>

#include <malloc.h>
#include <fstream>
#include "benchmark/benchmark.hpp"
#include "gyrowave/parallel/session.hpp"

namespace gyrowave::benchmark {

using fixtures::world;

double best_seconds(const parallel::Communicator& comm, int repeats,
                    const std::function<void()>& work) {
  double best = 1e300;
  for (int i = 0; i < repeats; ++i) {
    comm.barrier();
    const double start = MPI_Wtime();
    work();
    best = std::min(best, comm.max(MPI_Wtime() - start));
  }
  return best;
}

double alone(const std::function<double()>& work) {
  double result = world().is_root() ? work() : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&result, 1, MPI_DOUBLE, 0, world().raw(), &request);
  for (int done = 0; done == 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return result;
}

double peak_memory() {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kilobytes;
  }
  malloc_trim(0);  // or what earlier work freed would count
  std::ofstream("/proc/self/clear_refs") << 5;
  return 1024 * kilobytes;
}

void report(const std::string& what, const std::string& measured, const std::string& target) {
  if (world().is_root())
    fmt::print("{:<58}{:<22}{}\n", what, measured, target.empty() ? "" : "target " + target);
  std::fflush(stdout);
}

}  // namespace gyrowave::benchmark

int main(int argc, char** argv) try {
  using namespace gyrowave::benchmark;
  const gyrowave::parallel::Session session;
  const std::vector<std::string> chosen(argv + 1, argv + argc);
  const std::vector<std::pair<std::string, void (*)()>> all{
      {"model", crystal_to_model},
      {"stable", stable_models},
      {"tridiagonal", tridiagonal_against_lapack},
      {"stencil", stencil_against_aij},
      {"scaling", evolution_scaling},
      {"chebyshev", chebyshev_against_rk4},
      {"large", large_domain},
      {"billion", billion_time_units},
      {"strip", wide_strip},
      {"sweep", strip_sweep},
      {"spectrum", whole_strip_spectrum},
      {"maxwell", full_wave_sweep},
      {"device", large_device},
      {"transient", device_in_time},
      {"messages", count_messages}};
  for (const auto& [name, run] : all) {
    if (std::ranges::count(chosen, name) == 0) continue;
    report("== " + name, "");
    run();
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

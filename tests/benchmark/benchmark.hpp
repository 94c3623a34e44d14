// The benchmarks. Each is collective over two ranks, and measures its ratios side by side.
#pragma once

#include "support/fixtures.hpp"

namespace gyrowave::benchmark {

/// The shortest wall time of some repeats of the work, which is collective over comm.
double best_seconds(const parallel::Communicator& comm, int repeats,
                    const std::function<void()>& work);
/// Runs the work on the root while the other ranks sleep, and gives every rank its result.
double alone(const std::function<double()>& work);
/// The peak of this process's resident memory, in bytes, since the last call.
double peak_memory();

/// Prints a measured figure, and the target if it has one.
void report(const std::string& what, const std::string& measured, const std::string& target = "");

void crystal_to_model();
void stable_models();
void tridiagonal_against_lapack();
void stencil_against_aij();
void evolution_scaling();
void chebyshev_against_rk4();
void large_domain();
void billion_time_units();
void wide_strip();
void strip_sweep();
void whole_strip_spectrum();
void full_wave_sweep();
void large_device();
void device_in_time();
/// Collective: a square crystal of ferrite rods in a metal box, at one frequency.
void solve_square_device(const parallel::Communicator& comm, double side);
/// Collective: the same crystal in time. It gives `use` a function that takes one step, and returns
/// the seconds for setting up.
double step_square_device(const parallel::Communicator& comm, double side,
                          const std::function<void(const std::function<void()>&)>& use);
/// It times nothing, and is for more ranks than there are cores.
void count_messages();

}  // namespace gyrowave::benchmark

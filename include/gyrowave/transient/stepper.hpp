// The Padé step of a device's tiles, as a method of PETSc's time stepper TS.
#pragma once

#include <deque>

#include "gyrowave/tiles/solver/direct_solver.hpp"
#include "gyrowave/transient/pade.hpp"
#include "gyrowave/transient/tiled_device.hpp"

namespace gyrowave::transient {

/// Each stage solves the device at one complex frequency, whose factors are kept for the whole run.
/// Every method but the accessors is collective.
class PadeStepper {
 public:
  static constexpr const char* kType = "pade";  ///< the name of the TS type

  /// It refers to the device, the step and the sources.
  PadeStepper(TiledDevice& device, const PadeStep& step,
              const std::vector<evolve::Source>& sources);

  /// One whole step from the time `from`.
  void advance(double from, double to, std::span<Complex> state);
  /// The states of the last step: before the first stage, and after each.
  const std::vector<Blocks>& states() const { return states_; }

 private:
  Blocks after_stage(int stage, const Blocks& state, const Matrix& drives);

  TiledDevice& device_;
  const PadeStep& step_;
  const std::vector<evolve::Source>& sources_;
  std::deque<tiles::DirectSolver> solvers_;
  std::vector<Blocks> states_;
};

}  // namespace gyrowave::transient

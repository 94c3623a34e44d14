// The check that a stable model gains energy only from its sources.
#pragma once

#include "gyrowave/evolve/lattice/system.hpp"

namespace gyrowave::evolve {

/// By docs/conventions.md (7), dE/dt ≤ Re Σ conj(da/dt) dJ/dt. So √E grows no faster than
/// s |dJ/dt| √(n/2) for a source on n orbitals, whatever the damping.
class EnergyGuard {
 public:
  /// Collective. It keeps references to the system and the settings. `omega` bounds the model's
  /// frequencies. `exact` says that the method is Chebyshev's, whose error is evolve.tolerance.
  EnergyGuard(System& system, const Settings& settings, double omega, bool exact, double time,
              std::span<const Complex> state);

  /// Collective: throws Error if the energy exceeds that at the last check by more than the sources
  /// can have supplied.
  void check(double time, std::span<const Complex> state);

 private:
  System& system_;
  const Settings& settings_;
  double omega_;
  bool exact_;
  std::vector<double> source_weights_;  // s √(n/2) for each source, with a margin
  double time_;
  double ceiling_;  // the bound on the energy at time_
  double largest_;  // the largest energy so far
  double error_;    // the integrator's relative error in the energy
};

}  // namespace gyrowave::evolve

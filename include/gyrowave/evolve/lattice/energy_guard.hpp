// The check that a stable model gains no energy but from its sources.
#pragma once

#include "gyrowave/evolve/lattice/system.hpp"

namespace gyrowave::evolve {

/// By docs/conventions.md (7), dE/dt ≤ Re Σ conj(da/dt) dJ/dt. So √E grows no faster than
/// s |dJ/dt| √(n/2) for a source on n orbitals, whatever the damping.
class EnergyGuard {
 public:
  /// Collective. It refers to the system and the settings. `omega` bounds the model's frequencies.
  /// `exact` is for the Chebyshev method, whose error is evolve.tolerance.
  EnergyGuard(System& system, const Settings& settings, double omega, bool exact, double time,
              std::span<const Complex> state);

  /// Collective: throws Error if the state has more energy than an earlier one and the sources
  /// allow.
  void check(double time, std::span<const Complex> state);

 private:
  System& system_;
  const Settings& settings_;
  double omega_;
  bool exact_;
  std::vector<double> source_weights_;
  double time_;
  double ceiling_;  // of the energy at time_
  double largest_;
  double error_;  // the integrator's, as a share of the energy
};

}  // namespace gyrowave::evolve

// A wave as a sum of the modes of a closed domain, which gives it at any time for the same work.
#pragma once

#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/modal/window_modes.hpp"

namespace gyrowave::evolve {

/// The amplitudes a = s Σ c(t) v over the modes v. By docs/conventions.md (7), each coefficient is
/// a damped oscillator: d²c/dt² + γ dc/dt + λ c = 0, with the mode's eigenvalue λ and the uniform
/// loss γ.
class ModeSum {
 public:
  /// Collective: expands the state (a, da/dt) at t = 0, and drops what the modes do not span.
  ModeSum(const Domain& domain, WindowModes modes, std::span<const Complex> start);

  Index size() const { return eigenvalues_.size(); }
  /// The coefficients c, or with `rates` dc/dt. A row is a mode, and a column a time.
  Matrix coefficients(const RealVector& times, bool rates) const;
  /// Sets this rank's part of the state.
  void state_at(double time, std::span<Complex> state) const;
  /// This rank's part of each functional (row) for each mode (column).
  Matrix values_of(const std::vector<Functional>& functionals) const;
  /// A bound on the error of any mode's phase at this time, in radians.
  double phase_error(double time) const;

 private:
  Rectangle tile_;
  Index orbitals_;
  double loss_;
  RealVector eigenvalues_;
  RealVector errors_;
  Matrix amplitudes_;  // s v on this rank's tile
  Matrix start_;       // two columns: c and dc/dt at t = 0
};

}  // namespace gyrowave::evolve

// A time step of the envelope exp(−iω₀t) E, by a Padé approximant of the exponential.
#pragma once

#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::transient {

/// Let ω̂ be the operator whose eigenvalues are the frequencies ω, and u = ih(ω̂ − ω₀). A step of the
/// length h multiplies the state by exp(iω₀h) and by a few factors that approximate exp(u). The
/// step follows from the window's width alone, however fine the mesh.
class PadeStep {
 public:
  static constexpr int kStages = 6;
  /// h(ω − ω₀) at the window's ends. A step's error is about 1e-6 there, and falls as the twelfth
  /// power towards the middle.
  static constexpr double kPhaseAtEdge = 3;

  /// With `unitary` it keeps the energy exactly. Otherwise it damps the waves far outside the
  /// window.
  PadeStep(Interval window, bool unitary);

  double length() const { return length_; }
  double carrier() const { return carrier_; }  ///< ω₀

  /// A stage takes the state x to keep x + mix (ω̂ − shift)⁻¹ x.
  struct Stage {
    Complex shift;
    Complex keep;
    Complex mix;
  };
  const std::vector<Stage>& stages() const { return stages_; }

  /// What a source adds to the right side of each stage's equation, in the step from this time.
  Vector drives(const evolve::Source& source, double start) const;
  /// The state at the time `offset` within a step is this combination of the states before the
  /// first stage and after each. With `rate`, it is its derivative in time. Within the window the
  /// error is under 1e-4.
  Vector weights_at(double offset, bool rate) const;

 private:
  double length_;
  double carrier_;
  std::vector<Stage> stages_;
  RealVector detunings_;  // values of ω − ω₀ across the window
  Matrix fit_;            // from a function's values at those to the combination
  RealVector nodes_;      // shares of the step, at which a drive is sampled
  Matrix powers_;         // of those shares
};

}  // namespace gyrowave::transient

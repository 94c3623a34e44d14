// Exact Bloch frequencies of a crystal with one round rod, by a method that shares nothing with the
// plane waves.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::fixtures {

/// The field is a sum of cylindrical waves about the rod, each of which solves the wave equation
/// exactly. A frequency is one at which such a sum also meets Bloch's condition on the boundary of
/// the Wigner-Seitz cell. The rod must lie within that cell. Frequencies are good to about 1e-7.
class CylindricalWaves {
 public:
  explicit CylindricalWaves(const crystal::Crystal& crystal);

  /// The frequency at k that is nearest to the guess. Throws Error if none is found.
  double frequency_near(const Vec2& k, double guess) const;

 private:
  /// A point of the boundary, and the lattice vector that leads to it from the opposite side.
  struct BoundaryPoint {
    Vec2 at;
    Cell across;
  };

  /// The weights of Jₘ and Yₘ in the wave of order m outside the rod.
  Vec2 outer_wave(int m, double omega) const;
  /// Each wave has a column. The first third of the rows holds its jumps: by how much E and its
  /// normal derivative miss Bloch's condition across the cell. The rest holds their values.
  Matrix on_boundary(const Vec2& k, double frequency) const;
  /// The least ‖jumps‖² / ‖jumps and values‖² of any sum of the waves. It vanishes at the
  /// frequency of a band, which is called a root here.
  double mismatch(const Vec2& k, double frequency) const;
  /// The change of frequency that would reach the nearest root, if the jumps were linear in the
  /// frequency.
  double newton_step(const Vec2& k, double frequency) const;

  Lattice lattice_;
  double background_;
  double outer_radius_;                         // beyond it there is only the background
  std::vector<crystal::Coefficients> profile_;  // at even steps of ln r up to there
  std::vector<BoundaryPoint> boundary_;
};

}  // namespace gyrowave::fixtures

// The magnetic space group of a crystal. A mirror reverses the bias, and so does time reversal. A
// biased crystal may therefore be symmetric under their product, though under neither alone.
#pragma once

#include <optional>

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::crystal {

/// The map r → matrix r + shift. With `reverses_time` the field is also conjugated.
struct Operation {
  Mat2 matrix = Mat2::Identity();
  Vec2 shift = Vec2::Zero();
  bool reverses_time = false;

  Vec2 operator()(const Vec2& r) const { return matrix * r + shift; }
  /// The image of a direction. Both are angles to the x axis, in radians.
  double moved_angle(double angle) const;
  /// The image of a wave vector. Both are in fractions of the reciprocal vectors.
  Vec2 moved_wave_vector(const Lattice& lattice, const Vec2& k) const;
  /// Whether it is a mirror or a glide.
  bool reflects() const { return matrix(0, 0) * matrix(1, 1) < matrix(0, 1) * matrix(1, 0); }
};

/// Operations that differ only by a lattice translation are listed once. The identity comes first.
using SpaceGroup = std::vector<Operation>;

/// Every symmetry of the crystal: rotations, mirrors, glides and, if the cell repeats a smaller
/// one, translations, each with or without time reversal. Positions need be right to four digits
/// only; the matrices form a group exactly.
SpaceGroup space_group(const Crystal& crystal);

/// Whether any rod is gyrotropic, so that time reversal alone is no symmetry.
bool is_biased(const Crystal& crystal);

/// The powers of the crystal's highest rotation, which is a subgroup of its space group.
SpaceGroup rotation_group(const Crystal& crystal);

/// The irreducible k-points of a list: the first of each set of symmetry-equivalent points, with
/// the size of that set. They are in fractions of the reciprocal vectors.
std::vector<std::pair<Vec2, int>> unrelated_wave_vectors(const Lattice& lattice,
                                                         const SpaceGroup& group,
                                                         const std::vector<Vec2>& points);

/// The lattice vector that takes `from` to `to`, if there is one. It is lenient enough for points
/// that were computed from rods whose positions were typed to four digits.
std::optional<Cell> cell_between(const Lattice& lattice, const Vec2& from, const Vec2& to);

}  // namespace gyrowave::crystal

// What Wannier functions and symmetry labels need from a solver of a crystal's bands, beyond its
// frequencies and overlaps. Plane waves and tiles both provide it.
#pragma once

#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::bands {

/// A real function that is negligible beyond the distance `reach` from its centre.
struct LocalFunction {
  Vec2 centre;
  double reach = 0;
  std::function<double(const Vec2& r)> value;
  /// The integral of value(r) exp(−iq·r), times any positive constant.
  std::function<Complex(const Vec2& q)> transform;
};

class CrystalSolver : public zone::BlochSolver {
 public:
  bool complete() const override { return false; }

  /// The field of states s is phases_in_cell(s.k) times basis_in_cell() s.vectors, point by point.
  /// The points are the fractions i/samples − ½ of each lattice vector, that of a₁ running fastest.
  virtual Matrix basis_in_cell(Index samples) const = 0;
  virtual Vector phases_in_cell(const Vec2& k, Index samples) const = 0;

  /// Collective: at each of the states, the inner products of the bands with the functions' Bloch
  /// sums Σ exp(ik·R) f(r − R).
  virtual std::vector<Matrix> projections(const parallel::Communicator& comm,
                                          const std::vector<zone::BlochStates>& states,
                                          const std::vector<LocalFunction>& functions) const = 0;
  /// The inner products of those Bloch sums with each other.
  virtual Matrix gram(const Vec2& k, const std::vector<LocalFunction>& functions) const = 0;

  /// The matrix, in these states, of a rotation that leaves their k unchanged.
  virtual Matrix rotation_matrix(const zone::BlochStates& states,
                                 const crystal::Rotation& rotation) const = 0;
};

}  // namespace gyrowave::bands

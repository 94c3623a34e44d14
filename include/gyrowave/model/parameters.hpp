// Coordinates for the Hermitian hoppings that fit a pattern and have the orbitals' symmetries.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/symmetry.hpp"

namespace gyrowave::model {

/// An orthonormal basis of those hoppings, over the real numbers.
class Parameters {
 public:
  Parameters(const Hoppings& pattern, const wannier::OrbitalSymmetry& symmetry);

  Index size() const { return std::ssize(basis_); }
  Hoppings hoppings(const RealVector& x) const;

  /// exp(ik·R) of each cell of the pattern.
  Vector phases(const Vec2& k) const;
  /// The derivatives of left† Σ phases(R) N(R) right with respect to the coordinates.
  Vector derivatives(const Vector& phases, const Vector& left, const Vector& right) const;
  const std::vector<Cell>& cells() const { return cells_; }

 private:
  struct Entry {
    Index cell = 0;  ///< an index into cells_
    Index row = 0;
    Index column = 0;
    Complex value;
  };

  Index orbitals_;
  std::vector<Cell> cells_;
  std::vector<std::vector<Entry>> basis_;
};

}  // namespace gyrowave::model

// The free parameters of the fit of the hoppings.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/wannier/symmetry.hpp"

namespace gyrowave::model {

/// The hoppings that are Hermitian, vanish outside a hopping_pattern and have the orbitals'
/// symmetries form a real vector space. This is an orthonormal basis of it. The fit varies the
/// coordinates x in this basis, and so cannot break any of those conditions.
class Parameters {
 public:
  Parameters(const Hoppings& pattern, const wannier::OrbitalSymmetry& symmetry);

  Index size() const { return std::ssize(basis_); }
  Hoppings hoppings(const RealVector& x) const;

  /// exp(ik·R) of each cell of the pattern.
  Vector phases(const Vec2& k) const;
  /// The derivatives of left† (Σ phases(R) N(R)) right with respect to each coordinate. With
  /// phases(k), the sum is N(k).
  Vector derivatives(const Vector& phases, const Vector& left, const Vector& right) const;
  const std::vector<Cell>& cells() const { return cells_; }

 private:
  /// One non-zero element N(R)(row, column) of a basis vector.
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

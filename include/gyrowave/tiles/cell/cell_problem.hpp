// The Bloch modes of a unit cell at any k, with dispersion solved self-consistently.
#pragma once

#include <map>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/tiles/cell/dispersion_terms.hpp"

namespace gyrowave::tiles {

/// The problem (K(ω) − ω² M) x = 0 in the functions of a CellBasis. Where μ² < κ², K may have
/// negative eigenvalues. They belong to no wave, and band 1 is the first above them.
class CellProblem {
 public:
  /// The arguments are those of CellBasis. Throws Error if the cell cannot be solved.
  CellProblem(const crystal::Crystal& crystal, crystal::Medium medium, const DispersiveRange& range,
              double highest, double tolerance, Index degree);

  const CellBasis& basis() const { return basis_; }
  const DispersionTerms& terms() const { return terms_; }
  /// The number of unknowns at one k.
  Index size() const { return size_; }

  /// The lowest eigenvalues ω² at k, which is in fractions of the reciprocal vectors. Those above
  /// the basis's highest frequency are only upper bounds. The vectors, if they are wanted, are the
  /// coefficients of the basis's functions in the field, and are not normalised.
  HermitianEigen modes(const Vec2& k, Index count, bool with_vectors) const;

  /// Keeps only the unknowns' combinations that the lowest `count` modes need, which makes `modes`
  /// several times quicker. `tolerance` is the relative error that this may add to a frequency.
  void compress(const Lattice& lattice, Index count, double tolerance);

 private:
  /// The blocks A(R) of a matrix Σ exp(ik·R) A(R).
  using Blocks = std::map<Cell, Matrix>;

  Blocks blocks_of(const Elements::CoefficientsAt& coefficients) const;
  /// The modes in the unknowns.
  HermitianEigen solve(const Vec2& k, Index count, bool with_vectors) const;
  /// K(0) at k.
  Matrix static_stiffness(const Vec2& k) const;

  CellBasis basis_;
  DispersionTerms terms_;
  std::vector<UnitCell::Link> links_;  // of each function
  Index size_ = 0;
  Matrix combinations_;  // from the compressed unknowns to those of the links; empty before
  Blocks stiffness_;     // at the top of the dispersive range
  Blocks mass_;
  std::vector<Blocks> of_terms_;
  bool is_positive_ = true;  // K, at every frequency
  double shift_ = 1;         // K + shift M is positive definite
  Index negative_ = 0;       // eigenvalues of K(0)
};

}  // namespace gyrowave::tiles

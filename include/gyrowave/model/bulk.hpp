// The bands of a lattice model.
#pragma once

#include "gyrowave/model/lattice_model.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::model {

/// Diagonalises N(k). A non-Hermitian model gives its right eigenvectors, as in the paper.
class BulkSolver final : public zone::BlochSolver {
 public:
  explicit BulkSolver(LatticeModel model);

  const Lattice& lattice() const override { return model_.lattice; }
  Index bands() const override { return model_.orbitals(); }
  bool complete() const override { return true; }
  Scale scale() const override { return model_.scale; }
  Vector eigenvalues(const Vec2& k) const override;
  zone::BlochStates states(const Vec2& k) const override;
  Matrix overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                 const Vec2& step) const override;
  const zone::HoppingBounds* hopping_bounds() const override { return &bounds_; }

 private:
  /// N(k) less `offset_`.
  Matrix matrix(const Vec2& k) const;
  Vector restored(const RealVector& values) const;

  LatticeModel model_;
  zone::HoppingBounds bounds_;
  // An imported model may be large, and far from the zero of energy. Its blocks are kept as the
  // columns of one matrix, so that N(k) is a single product. A Hermitian one needs half of them.
  double offset_ = 0;
  std::vector<Cell> cells_;
  Matrix blocks_;
};

using gyrowave::SpectralBounds;

/// For a Hermitian model `real` is a proven bound, and holds for any piece cut out of the lattice.
/// Otherwise the rectangle is taken from a mesh, with the same margin.
SpectralBounds spectral_bounds(const LatticeModel& model);

/// A bound on how far N(k) departs from its bilinear interpolant on a square of side 1. The
/// departure falls with the square of the side.
double curvature_bound(const Hoppings& hoppings);

}  // namespace gyrowave::model

// How ν and η in a unit cell change with the frequency, as a sum of a few products.
#pragma once

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/tiles/cell/cell_basis.hpp"

namespace gyrowave::tiles {

/// The change of ν and η from their values at the top of the range is Σₜ factorₜ(f) × termₜ(r). A
/// sharp ferrite has two terms. A super-Gaussian has a few more, as each of its layers resonates at
/// another frequency. Without dispersion there are none.
class DispersionTerms {
 public:
  /// It refers to the basis. `tolerance` is the relative error of the sum.
  DispersionTerms(const CellBasis& basis, const DispersiveRange& range, double tolerance);

  Index count() const { return mixing_.cols(); }
  /// For a wave of this frequency.
  RealVector factors(double frequency) const;
  /// −Δfactor/Δω² between two frequencies, which may be equal. The terms times these are the energy
  /// that the ferrites store.
  RealVector energy_factors(double first, double second) const;
  /// At a point of the tile, in this body of its mesh.
  Coefficients term(Index which, int body, const Vec2& r) const;
  /// The coefficients from which the change is measured.
  Coefficients at_top(int body, const Vec2& r) const { return top_.at(kind_, body, r); }

 private:
  /// A row for each node: the changes of ν and η.
  Eigen::MatrixX2d changes(int body, const Vec2& r) const;

  const Kind& kind_;
  DispersiveRange range_;
  Medium top_;
  ChebyshevNodes nodes_;
  std::vector<Medium> media_;  // at the nodes
  RealMatrix mixing_;          // a column for each term: its factor at the nodes
};

}  // namespace gyrowave::tiles

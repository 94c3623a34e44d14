// A few functions on a unit cell that span all its Bloch modes up to some frequency.
#pragma once

#include "gyrowave/tiles/cell/unit_cell.hpp"

namespace gyrowave::tiles {

/// The first functions are the static extensions of the unknowns on the tile's outline, so the
/// uniform field is exact. The others vanish on the outline, and span how those extensions change
/// with the frequency.
class CellBasis {
 public:
  /// `tolerance` is the relative error that the frequencies up to `highest` may get. Throws Error
  /// if the cell has resonances that the functions miss.
  CellBasis(const crystal::Crystal& crystal, crystal::Medium medium, const DispersiveRange& range,
            double highest, double tolerance, Index degree);
  CellBasis(const CellBasis&) = delete;
  CellBasis& operator=(const CellBasis&) = delete;

  const UnitCell& cell() const { return cell_; }
  const TileUnknowns& on_outline() const { return static_.unknowns(); }
  Index size() const { return functions_.cols(); }

  /// The medium of a wave of this frequency.
  Medium medium_at(double frequency) const;
  /// The weak form with these coefficients, between the functions. Points are the tile's.
  Matrix form(const Elements::CoefficientsAt& coefficients) const;

  std::vector<QuadraturePoint> quadrature() const { return elements_.quadrature(); }
  /// The functions' values at those points, or at any points of the tile: a row for each.
  Matrix at_quadrature_points() const { return static_.at_quadrature_points(functions_); }
  Matrix at(const std::vector<Vec2>& points) const;

 private:
  DispersiveRange range_;
  UnitCell cell_;
  Elements elements_;
  Medium at_rest_;
  KeptInterior none_kept_;
  Condensed static_;
  Matrix functions_;  // the values of the mesh's unknowns, a column for each function
};

}  // namespace gyrowave::tiles

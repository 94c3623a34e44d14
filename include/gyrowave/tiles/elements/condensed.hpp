// A tile at one frequency, with its interior eliminated.
#pragma once

#include <Eigen/SparseCore>

#include "gyrowave/tiles/elements/element.hpp"
#include "gyrowave/tiles/elements/elimination.hpp"

namespace gyrowave::tiles {

/// The unknowns that a tile keeps, in this order: the field at its vertices; any interior unknowns
/// that could not be eliminated; the first mode of each edge, the second of each, and so on; and iω
/// times the current at each port. So those of a lower degree come first.
struct TileUnknowns {
  Index vertices = 0;
  Index interior = 0;
  Index degree = 0;
  Index ports = 0;

  Index mode(Index edge, Index m) const { return (m + 1) * vertices + interior + edge; }
  /// All but the ports.
  Index of_field() const { return degree * vertices + interior; }
  Index size() const { return of_field() + ports; }
  /// About how large each unknown of the field is, if that is about 1. The mesh makes the modes of
  /// an edge fall at least twofold with each degree.
  RealVector usual_amplitudes() const {
    return RealVector::NullaryExpr(of_field(), [this](Index i) {
      return std::ldexp(1, -static_cast<int>(std::max<Index>((i - interior) / vertices - 1, 0)));
    });
  }
};

/// Near a frequency at which a tile would resonate between metal edges, its interior is not
/// determined by the field on them. A few interior unknowns are then kept. They are listed by
/// numbers that do not depend on the degree.
struct KeptInterior {
  std::vector<int> unknowns = {};
  bool may_grow = false;
};

class Condensed {
 public:
  /// It refers to the medium, and to the elements' kind and mesh. It adds to `kept` where it may
  /// and must.
  Condensed(Elements& elements, const Medium& medium, KeptInterior& kept,
            Inertia inertia = Inertia::kIgnored);

  const TileUnknowns& unknowns() const { return kept_; }
  /// The rows of the field's unknowns are the tile's terms of their equations. That of a port gives
  /// E there.
  const Matrix& matrix() const { return matrix_; }
  /// Of the eliminated block. The matrix has its poles where this determinant vanishes.
  Complex log_determinant() const { return elimination_.log_determinant(); }
  /// With Inertia::kCounted: how many such poles lie below the medium's frequency.
  Index resonances_below() const { return elimination_.negative_eigenvalues(); }

  /// From the kept unknowns to all those of the mesh, column by column.
  Matrix extended(const Matrix& kept) const;
  /// For such columns, at a point: E, and the two components of ν∇E − iη ẑ×∇E. The flow of power is
  /// −Im(Ē times that)/2ω. In metal all are zero.
  Eigen::Matrix3Xcd field_at(const mesh::Locator& locator, const Vec2& r, const Matrix& all) const;

  /// E and its gradient, and the body of the mesh that the point lies in.
  std::pair<Eigen::Matrix3Xcd, int> gradient_at(const mesh::Locator& locator, const Vec2& r,
                                                const Matrix& all) const;
  /// E alone, with a row for each point.
  Matrix fields_at(const std::vector<Vec2>& points, const Matrix& all) const;

  /// The product of such columns with the sum of a matrix for each triangle. An empty one is zero.
  Matrix product(const std::function<Matrix(int triangle)>& matrix_of, const Matrix& all) const;
  /// Their values at the points of Elements::quadrature.
  Matrix at_quadrature_points(const Matrix& all) const;

 private:
  class Assembly;

  int mode_unknown(int edge, Index m) const;
  int port_unknown(Index port) const {
    return mode_unknown(0, basis_.degree() - 1) + static_cast<int>(port);
  }
  int bubble_unknown(Index triangle) const {
    return port_unknown(kept_.ports + triangle * basis_.bubbles());
  }
  /// In the order of the basis.
  std::vector<int> unknowns_of(int triangle) const;
  void make_outline_map(const std::vector<int>& interior);

  const Kind& kind_;
  const mesh::Mesh& mesh_;
  const Medium& medium_;
  const Basis& basis_;
  TileUnknowns kept_;
  Elimination elimination_;
  std::vector<int> outer_;  // the mesh's unknowns that are not eliminated
  /// Their values from the tile's unknowns. The mesh may have several edges along one of the
  /// tile's.
  Eigen::SparseMatrix<double> outline_map_;
  Matrix matrix_;
};

}  // namespace gyrowave::tiles

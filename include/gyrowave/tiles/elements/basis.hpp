// Hierarchical polynomials on a triangle: those of one degree are among those of the next.
#pragma once

#include <array>
#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::tiles {

inline constexpr Index kHighestDegree = 18;

/// The functions come in this order: one for each corner; degree − 1 for each edge, in the order of
/// mesh::Triangle::edges; and the bubbles, which vanish on all the edges. Along its edge, the mode
/// m is the integral of the Legendre polynomial of degree m + 1, so it is even or odd as m is.
class Basis {
 public:
  /// Each degree is made once.
  static const Basis& of_degree(Index degree);
  explicit Basis(Index degree);

  Index degree() const { return degree_; }
  Index size() const { return (degree_ + 1) * (degree_ + 2) / 2; }
  Index bubbles() const { return size() - 3 * degree_; }

  /// A row a function: its value, and its two derivatives, at a point of the reference triangle.
  Eigen::MatrixX3d at(const Vec2& point) const;
  /// The edge modes at a share of their edge.
  RealVector modes_at(double share) const;
  /// Column m has the modes, on the part of an edge between two shares, of the whole edge's mode m.
  RealMatrix modes_on_part(double start, double end) const;

  // The quadrature rule.
  std::vector<Vec2> points;
  RealVector weights;
  /// A column a function: its two derivatives and then its value, each at all the points.
  RealMatrix samples;

  // Integrals over the reference triangle, of the row's function v with the column's function u.
  std::array<RealMatrix, 3> stiffness;  ///< ∂₁v ∂₁u, ∂₁v ∂₂u + ∂₂v ∂₁u, and ∂₂v ∂₂u
  RealMatrix curl;                      ///< ∂₁v ∂₂u − ∂₂v ∂₁u
  RealMatrix mass;                      ///< v u

 private:
  Index degree_;
  RealVector edge_points_;  // a Gauss rule along an edge
  RealMatrix projector_;    // from a function's slopes at those points to its modes
};

}  // namespace gyrowave::tiles

#include "gyrowave/tiles/elements/basis.hpp"

#include <map>

#include "gyrowave/core/gauss.hpp"

namespace gyrowave::tiles {
namespace {

/// A number with its gradient.
struct Jet {
  double value = 0;
  double d1 = 0;
  double d2 = 0;

  Jet operator+(const Jet& b) const { return {value + b.value, d1 + b.d1, d2 + b.d2}; }
  Jet operator-(const Jet& b) const { return {value - b.value, d1 - b.d1, d2 - b.d2}; }
  Jet operator*(double b) const { return {value * b, d1 * b, d2 * b}; }
  Jet operator*(const Jet& b) const {
    return {value * b.value, d1 * b.value + value * b.d1, d2 * b.value + value * b.d2};
  }
};

using Jets = std::array<Jet, kHighestDegree + 1>;

/// The modes of the edge from the corner with the barycentric coordinate a to that with b. They are
/// integrated Legendre polynomials of (b − a)/(b + a), made polynomials by a power of b + a, and
/// scaled so that their slopes are orthonormal on [−1, 1].
Jets edge_modes(const Jet& a, const Jet& b, Index count) {
  const Jet x = b - a;
  const Jet square = (a + b) * (a + b);
  Jets modes;
  Jet lower{1};
  Jet legendre = x;
  for (Index m = 0; m < count; ++m) {
    const auto n = static_cast<double>(m + 2);
    const Jet next = x * legendre * ((2 * n - 1) / n) - square * lower * ((n - 1) / n);
    modes[m] = (next - square * lower) * (1 / std::sqrt(4 * n - 2));
    lower = legendre;
    legendre = next;
  }
  return modes;
}

/// The Jacobi polynomials P(alpha, 0), which keep the bubbles nearly orthogonal.
Jets jacobi(double alpha, const Jet& x, Index count) {
  Jets values{Jet{1}, (x * (alpha + 2) + Jet{alpha}) * 0.5};
  for (Index j = 2; j < count; ++j) {
    const auto n = static_cast<double>(j);
    const double s = 2 * n + alpha;
    const double divisor = 2 * n * (n + alpha) * (s - 2);
    values[j] = (x * (s * (s - 2)) + Jet{alpha * alpha}) * values[j - 1] * ((s - 1) / divisor) -
                values[j - 2] * (2 * (n + alpha - 1) * (n - 1) * s / divisor);
  }
  return values;
}

/// A row a mode: its slope with respect to the share of its edge.
RealVector mode_slopes(double share, Index count) {
  const Jets modes = edge_modes({1 - share, -1}, {share, 1}, count);
  return RealVector::NullaryExpr(count, [&](Index m) { return modes[m].d1; });
}

}  // namespace

const Basis& Basis::of_degree(Index degree) {
  static std::map<Index, Basis> known;
  return known.try_emplace(degree, degree).first->second;
}

Basis::Basis(Index degree) : degree_(degree) {
  // A square's rule, collapsed onto the triangle. One point more than the mass matrix needs allows
  // for curved sides.
  const GaussRule rule = gauss_rule(degree + 2);
  const Index side = rule.points.size();
  const Index count = side * side;
  weights.resize(count);
  samples.resize(3 * count, size());
  for (Index i = 0; i < count; ++i) {
    const double height = rule.points[i / side];
    points.emplace_back(rule.points[i % side] * (1 - height), height);
    weights[i] = rule.weights[i % side] * rule.weights[i / side] * (1 - height);
    const Eigen::MatrixX3d values = at(points.back());
    for (Index part = 0; part < 3; ++part)
      samples.row(part * count + i) = values.col((part + 1) % 3);
  }
  const auto integral = [&](Index of_v, Index of_u) -> RealMatrix {
    return samples.middleRows(of_v * count, count).transpose() *
           RealMatrix(weights.asDiagonal() * samples.middleRows(of_u * count, count));
  };
  const RealMatrix mixed = integral(0, 1);
  stiffness = {integral(0, 0), mixed + mixed.transpose(), integral(1, 1)};
  curl = mixed - mixed.transpose();
  mass = integral(2, 2);

  edge_points_ = rule.points;
  projector_.resize(degree - 1, side);
  for (Index i = 0; i < side; ++i)
    projector_.col(i) = rule.weights[i] / 2 * mode_slopes(rule.points[i], degree - 1);
}

Eigen::MatrixX3d Basis::at(const Vec2& point) const {
  const std::array<Jet, 3> corner{{{1 - point.sum(), -1, -1}, {point[0], 1, 0}, {point[1], 0, 1}}};
  Eigen::MatrixX3d values(size(), 3);
  Index row = 0;
  const auto add = [&](const Jet& function) {
    values.row(row++) << function.value, function.d1, function.d2;
  };
  for (const Jet& function : corner) add(function);
  const Index modes = degree_ - 1;
  const std::array edges{edge_modes(corner[0], corner[1], modes),
                         edge_modes(corner[0], corner[2], modes),
                         edge_modes(corner[1], corner[2], modes)};
  for (const Jets& edge : edges) {
    for (Index m = 0; m < modes; ++m) add(edge[m]);
  }
  for (Index m = 0; m + 1 < modes; ++m) {
    const Jets across =
        jacobi(2 * static_cast<double>(m) + 3, corner[2] * 2.0 - Jet{1}, modes - 1 - m);
    for (Index j = 0; m + j + 1 < modes; ++j) add(edges[0][m] * corner[2] * across[j]);
  }
  return values;
}

RealVector Basis::modes_at(double share) const {
  const Jets modes = edge_modes({1 - share}, {share}, degree_ - 1);
  return RealVector::NullaryExpr(degree_ - 1, [&](Index m) { return modes[m].value; });
}

RealMatrix Basis::modes_on_part(double start, double end) const {
  RealMatrix slopes(degree_ - 1, edge_points_.size());
  for (Index i = 0; i < slopes.cols(); ++i)
    slopes.col(i) =
        (end - start) * mode_slopes(std::lerp(start, end, edge_points_[i]), degree_ - 1);
  return projector_ * slopes.transpose();
}

}  // namespace gyrowave::tiles

#include "gyrowave/modes/device/tile_forms.hpp"

#include <numeric>

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/modes/device/settings.hpp"
#include "gyrowave/tiles/periodic/reduced_tile.hpp"

namespace gyrowave::modes {
namespace {

/// The forms of TileForms::moments, in the reduced tile's order of unknowns.
std::vector<Matrix> weight_moments(const tiles::ReducedTile& tile, const tiles::Kind& kind,
                                   const mesh::Mesh& mesh, const tiles::Medium& medium) {
  // The moments only describe a mode, so a coarse quadrature rule on each triangle is enough.
  const tiles::Basis& rule = tiles::Basis::of_degree(3);
  std::vector<Vec2> points;
  points.reserve(mesh.triangles.size() * rule.points.size());
  RealMatrix weights(std::ssize(mesh.triangles) * rule.weights.size(), 4);
  for (const mesh::Triangle& triangle : mesh.triangles) {
    const mesh::TriangleMap map(mesh, triangle);
    for (Index i = 0; i < rule.weights.size(); ++i) {
      const auto [r, jacobian] = map(rule.points[i]);
      const double weight = rule.weights[i] *
                            std::abs(device::cross(jacobian.col(0), jacobian.col(1))) *
                            medium.at(kind, triangle.body, r).weight.real();
      weights.row(std::ssize(points)) << weight, weight * r[0], weight * r[1],
          weight * r.squaredNorm();
      points.push_back(r);
    }
  }
  const Matrix fields = tile.fields_at(points);
  std::vector<Matrix> moments;
  moments.reserve(weights.cols());
  for (Index i = 0; i < weights.cols(); ++i)
    moments.emplace_back(fields.adjoint() * Matrix(weights.col(i).asDiagonal() * fields));
  return moments;
}

}  // namespace

TileForms forms_of(const tiles::Kind& kind, const mesh::Mesh& mesh, const tiles::Palette& palette,
                   Index degree, Interval band, double tolerance,
                   const std::vector<std::vector<Vec2>>* pixels) {
  constexpr Index kLossNodes = 7;  // as many as the reduced tile has
  const Interval levels{level_of(band.low), level_of(band.high)};
  const double slope = 2 * levels.low / band.low;  // of ω² against the frequency
  const tiles::ReducedTile tile(kind, mesh, palette, degree, levels,
                                kReductionShare * tolerance * slope);

  // The reduced tile has its interior functions last, and TileUnknowns has them after the vertices.
  tiles::TileUnknowns unknowns = tile.on_outline();
  std::vector<Index> order(tile.mass().rows());
  std::iota(order.begin(), order.end(), 0);
  std::rotate(order.begin() + unknowns.vertices, order.begin() + unknowns.size(), order.end());
  unknowns.interior = std::ssize(order) - unknowns.size();
  const auto reordered = [&](const Matrix& form) -> Matrix { return form(order, order); };

  TileForms forms{unknowns, reordered(tile.stiffness()), reordered(tile.mass()), tile.left_out()};
  if (pixels == nullptr) return forms;
  for (const Matrix& moment : weight_moments(tile, kind, mesh, {palette, band.middle(), 0}))
    forms.moments.push_back(reordered(moment));
  const ChebyshevNodes nodes(levels, kLossNodes);
  for (const double level : nodes.points) {
    if (const Matrix loss = tile.loss_at(level); loss.size() > 0)
      forms.losses.push_back(reordered(loss));
  }
  for (const std::vector<Vec2>& points : *pixels)
    forms.pixels.emplace_back(tile.fields_at(points)(Eigen::indexing::all, order));
  return forms;
}

}  // namespace gyrowave::modes

#include "gyrowave/mesh/mesh.hpp"

#include <Eigen/LU>
#include <utility>

namespace gyrowave::mesh {
namespace {

constexpr std::array<std::array<int, 2>, 3> kEdgeCorners{{{0, 1}, {0, 2}, {1, 2}}};

Vec2 into_reference(Vec2 point) {
  point = point.cwiseMax(0);
  return point / std::max(1.0, point.sum());
}

}  // namespace

int Scene::body_at(const Vec2& r) const {
  int body = static_cast<int>(bodies.size()) - 1;
  while (body >= 0 && bodies[body].shape.distance(r) > 0) --body;
  return body;
}

TriangleMap::TriangleMap(std::array<Vec2, 3> corners, const std::array<Edge, 3>& edges,
                         const std::vector<Shape>& shapes)
    : corners_(std::move(corners)) {
  straight_ << corners_[1] - corners_[0], corners_[2] - corners_[0];
  for (int i = 0; i < 3; ++i) {
    if (edges[i].arc_of < 0) continue;
    const Shape& ellipse = shapes[edges[i].arc_of];
    const auto [start, end] = edges[i].ends;
    bulges_.push_back(
        {kEdgeCorners[i], &ellipse, {start, end}, {ellipse.point(start), ellipse.point(end)}});
  }
}

TriangleMap::TriangleMap(const Mesh& mesh, const Triangle& triangle)
    : TriangleMap({mesh.points[triangle.points[0]], mesh.points[triangle.points[1]],
                   mesh.points[triangle.points[2]]},
                  {mesh.edges[triangle.edges[0]], mesh.edges[triangle.edges[1]],
                   mesh.edges[triangle.edges[2]]},
                  mesh.shapes) {}

// An arc from the corner a to the corner b adds λa λb d(t) / t(1 − t), where the λ are barycentric
// coordinates, t = (1 + λb − λa)/2, and d(t) leads from the chord to the arc (Szabó and Babuška).
TriangleMap::Image TriangleMap::operator()(const Vec2& reference) const {
  constexpr double kOffEnd = 1e-5;  // the quotient is 0/0 at the ends, and smooth through them
  const std::array weights{1 - reference.sum(), reference[0], reference[1]};
  const std::array slopes{Vec2(-1, -1), Vec2(1, 0), Vec2(0, 1)};
  Image image{corners_[0] + straight_ * reference, straight_};
  for (const Bulge& bulge : bulges_) {
    const auto [a, b] = bulge.corners;
    const double t = std::clamp((1 + weights[b] - weights[a]) / 2, kOffEnd, 1 - kOffEnd);
    const double span = bulge.angles[1] - bulge.angles[0];
    const double angle = bulge.angles[0] + t * span;
    const Vec2 chord = bulge.ends[1] - bulge.ends[0];
    const Vec2 quotient = (bulge.ellipse->point(angle) - bulge.ends[0] - t * chord) / (t * (1 - t));
    const Vec2 its_slope =
        (span * bulge.ellipse->tangent(angle) - chord - (1 - 2 * t) * quotient) / (t * (1 - t));
    image.at += weights[a] * weights[b] * quotient;
    image.jacobian += quotient * (weights[a] * slopes[b] + weights[b] * slopes[a]).transpose() +
                      weights[a] * weights[b] / 2 * its_slope * (slopes[b] - slopes[a]).transpose();
  }
  return image;
}

Vec2 TriangleMap::preimage(const Vec2& r) const {
  constexpr int kMostSteps = 20;       // of Newton's method
  constexpr double kConverged = 1e-8;  // the step after such a one is at rounding
  if (!is_curved()) return into_reference(straight_.inverse() * (r - corners_[0]));
  Vec2 point = Vec2::Constant(1.0 / 3);
  for (int step = 0; step < kMostSteps; ++step) {
    const Image image = (*this)(point);
    const Vec2 next = into_reference(point + image.jacobian.inverse() * (r - image.at));
    if (!next.allFinite() || (next - std::exchange(point, next)).norm() < kConverged) break;
  }
  return point;
}

Locator::Locator(const Mesh& mesh) {
  for (const Triangle& triangle : mesh.triangles) {
    const TriangleMap& added = maps_.emplace_back(mesh, triangle);
    const device::Box box = device::Box::around({added.corners().begin(), added.corners().end()});
    // No arc bulges by a quarter of its chord.
    bounds_.push_back(
        box.grown((added.is_curved() ? 0.25 : 1e-6) * (box.x.width() + box.y.width())));
  }
}

std::optional<Locator::Place> Locator::operator()(const Vec2& r) const {
  constexpr double kExact = 1e-12;  // of the triangle's size
  std::optional<Place> best;
  double least = std::numeric_limits<double>::infinity();
  for (const bool curved : {false, true}) {  // the straight ones are much quicker to try
    for (int i = 0; i < std::ssize(maps_); ++i) {
      if (maps_[i].is_curved() != curved || !bounds_[i].contains(r)) continue;
      const Vec2 reference = maps_[i].preimage(r);
      const double miss = (maps_[i](reference).at - r).norm();
      if (miss <= kExact * bounds_[i].x.width()) return Place{i, reference};
      if (!(miss < least)) continue;
      least = miss;
      best = {i, reference};
    }
  }
  return best;
}

}  // namespace gyrowave::mesh

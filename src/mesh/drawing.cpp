#include "gyrowave/mesh/drawing.hpp"

#include <algorithm>
#include <utility>

namespace gyrowave::mesh {
namespace {

/// An arc turns by at most this angle, so a circle has six.
constexpr double kMostTurn = kPi / 3 * (1 + 1e-6);
/// A point that two shapes share is within `snap` of each, and may then be moved by as much.
constexpr double kSnapsOff = 3;

}  // namespace

Drawing::Drawing(const Scene& scene) : snap_(scene.snap), points_(scene.outline) {
  for (const Scene::Body& body : scene.bodies) shapes_.push_back(body.shape);
  add_contacts(scene);

  const std::vector<Vec2>& outline = scene.outline;
  for (std::size_t i = 0; i < outline.size(); ++i)
    add_segment(outline[i], outline[(i + 1) % outline.size()], static_cast<int>(i),
                [](const Vec2&) { return true; });
  for (int body = 0; body < std::ssize(shapes_); ++body) {
    const auto is_visible = [&](const Vec2& r) {
      return device::distance_to_polygon(r, outline) < -snap_ &&
             std::none_of(shapes_.begin() + body + 1, shapes_.end(),
                          [&](const Shape& later) { return later.distance(r) <= snap_; });
    };
    const std::vector<Vec2> corners = shapes_[body].outline();
    for (std::size_t i = 0; i < corners.size(); ++i)
      add_segment(corners[i], corners[(i + 1) % corners.size()], -1, is_visible);
    if (corners.empty()) add_ellipse(body, is_visible);
  }
  drop_unused_points();
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    // Equal steps in the eccentric angle leave the tips of a long ellipse too sharp.
    while (pieces_[i].arc_of >= 0 &&
           -direction(pieces_[i]).dot(direction(pieces_[i].reversed())) < std::cos(1.2 * kMostTurn))
      split(i, 0.5);
  }
}

int Drawing::point_at(const Vec2& r) {
  const auto found = std::ranges::find_if(
      points_, [&](const Vec2& known) { return (known - r).norm() <= kSnapsOff * snap_; });
  if (found != points_.end()) return static_cast<int>(found - points_.begin());
  points_.push_back(r);
  return static_cast<int>(points_.size()) - 1;
}

void Drawing::add_contacts(const Scene& scene) {
  const auto add = [&](const Vec2& r) {
    if (device::distance_to_polygon(r, scene.outline) <= snap_) point_at(r);
  };
  const Shape whole{Vec2::Zero(), Vec2::Zero(), 0, scene.outline};
  for (std::size_t i = 0; i < shapes_.size(); ++i) {
    for (const Vec2& corner : shapes_[i].outline()) add(corner);
    for (const Contact& contact : contacts(whole, shapes_[i], {snap_})) add(contact.at);
    for (std::size_t j = 0; j < i; ++j) {
      for (const Contact& contact : contacts(shapes_[j], shapes_[i], {snap_})) add(contact.at);
    }
  }
}

void Drawing::add_segment(const Vec2& p, const Vec2& q, int side,
                          const std::function<bool(const Vec2&)>& is_visible) {
  std::vector<std::pair<double, int>> stops;
  for (int i = 0; i < std::ssize(points_); ++i) {
    const double share = (points_[i] - p).dot(q - p) / (q - p).squaredNorm();
    // The outline's own corners come first, and each belongs to two sides alone.
    const bool is_end = points_[i] == p || points_[i] == q;
    if (is_end || (device::distance_to_segment(points_[i], p, q) <= kSnapsOff * snap_ &&
                   (side < 0 || (0 < share && share < 1))))
      stops.emplace_back(share, i);
  }
  std::ranges::sort(stops);
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const Edge piece{
        stops[i - 1].second, stops[i].second, -1, side, {stops[i - 1].first, stops[i].first}};
    if (is_visible(point_on(piece, 0.5))) add_piece(piece);
  }
}

void Drawing::add_ellipse(int body, const std::function<bool(const Vec2&)>& is_visible) {
  const Shape& ellipse = shapes_[body];
  std::vector<std::pair<double, int>> stops;
  for (int i = 0; i < std::ssize(points_); ++i) {
    const Vec2 q = ellipse.to_circle(points_[i]);
    if (std::abs(ellipse.distance(points_[i])) <= kSnapsOff * snap_)
      stops.emplace_back(std::atan2(q[1], q[0]), i);
  }
  if (stops.empty()) stops.emplace_back(0, point_at(ellipse.point(0)));
  std::ranges::sort(stops);
  stops.emplace_back(stops[0].first + kTwoPi, stops[0].second);
  for (std::size_t i = 1; i < stops.size(); ++i) {
    const auto [start, first] = stops[i - 1];
    const auto [end, last] = stops[i];
    // An arc may be hidden but for one point, where it touches something; so two points are tried.
    if (!is_visible(ellipse.point(std::lerp(start, end, 0.5))) &&
        !is_visible(ellipse.point(std::lerp(start, end, 0.3))))
      continue;
    const int parts = static_cast<int>(std::ceil((end - start) / kMostTurn));
    for (int part = 0, from = first; part < parts; ++part) {
      const auto angle = [&, low = start, high = end](int step) {
        return std::lerp(low, high, static_cast<double>(step) / parts);
      };
      const int to = part + 1 == parts ? last : point_at(ellipse.point(angle(part + 1)));
      add_piece({from, to, body, -1, {angle(part), angle(part + 1)}});
      from = to;
    }
  }
}

double Drawing::bulge(const Edge& piece) const {
  return (point_on(piece, 0.5) - (points_[piece.from] + points_[piece.to]) / 2).norm();
}

/// Curves that run together to rounding, as they do next to a point of contact, give one piece.
void Drawing::add_piece(Edge piece) {
  const double rounding = 2 * kSnapsOff * snap_;
  const bool is_there = std::ranges::any_of(pieces_, [&](const Edge& known) {
    return std::minmax(known.from, known.to) == std::minmax(piece.from, piece.to) &&
           (point_on(known, 0.5) - point_on(piece, 0.5)).norm() <= rounding;
  });
  if (piece.from == piece.to || is_there) return;
  if (bulge(piece) <= rounding) piece.arc_of = -1;
  pieces_.push_back(piece);
}

void Drawing::drop_unused_points() {
  std::vector<int> numbers(points_.size(), -1);
  std::vector<Vec2> used;
  for (Edge& piece : pieces_) {
    for (int* end : {&piece.from, &piece.to}) {
      if (numbers[*end] < 0) {
        numbers[*end] = static_cast<int>(used.size());
        used.push_back(points_[*end]);
      }
      *end = numbers[*end];
    }
  }
  points_ = std::move(used);
}

Vec2 Drawing::point_on(const Edge& piece, double share) const {
  if (piece.arc_of >= 0)
    return shapes_[piece.arc_of].point(std::lerp(piece.ends[0], piece.ends[1], share));
  return points_[piece.from] + share * (points_[piece.to] - points_[piece.from]);
}

Vec2 Drawing::direction(const Edge& piece) const {
  if (piece.arc_of < 0) return (points_[piece.to] - points_[piece.from]).normalized();
  return ((piece.ends[1] - piece.ends[0]) * shapes_[piece.arc_of].tangent(piece.ends[0]))
      .normalized();
}

void Drawing::split(std::size_t piece, double share) {
  Edge first = pieces_[piece];
  Edge second = first;
  first.to = second.from = static_cast<int>(points_.size());
  first.ends[1] = second.ends[0] = std::lerp(first.ends[0], first.ends[1], share);
  points_.push_back(point_on(pieces_[piece], share));
  pieces_[piece] = first;
  pieces_.push_back(second);
  for (Edge* part : {&pieces_[piece], &pieces_.back()}) {
    if (bulge(*part) <= snap_ / 100) part->arc_of = -1;  // this ends any refinement of an arc
  }
}

bool Drawing::is_in_the_way(std::size_t arc) const {
  const Edge& piece = pieces_[arc];
  const Vec2& p = points_[piece.from];
  const Vec2& q = points_[piece.to];
  const Vec2 chord = q - p;
  const Vec2 top = point_on(piece, 0.5) - (p + q) / 2;
  const double height = device::cross(chord, top);
  for (int i = 0; i < std::ssize(points_); ++i) {
    // A point just behind the chord would make a triangle with no area.
    constexpr double kMargin = 1e-3;
    if (i != piece.from && i != piece.to &&
        device::cross(chord, points_[i] - p) / height > -kMargin &&
        shapes_[piece.arc_of].distance(points_[i]) < 0 && (points_[i] - p).dot(points_[i] - q) < 0)
      return true;
  }
  for (std::size_t i = 0; i < pieces_.size(); ++i) {
    const Edge& other = pieces_[i];
    const Vec2& a = points_[other.from];
    const Vec2& b = points_[other.to];
    const bool same_ends = std::minmax(other.from, other.to) == std::minmax(piece.from, piece.to);
    const bool crossing = device::cross(chord, a - p) * device::cross(chord, b - p) < 0 &&
                          device::cross(b - a, p - a) * device::cross(b - a, q - a) < 0 && a != p &&
                          a != q && b != p && b != q;
    if (i != arc && (same_ends || crossing) && bulge(other) <= bulge(piece)) return true;
  }
  return false;
}

void Drawing::separate_chords() {
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].arc_of < 0 || !is_in_the_way(i)) continue;
      split(i, 0.5);
      changed = true;
    }
  }
}

}  // namespace gyrowave::mesh

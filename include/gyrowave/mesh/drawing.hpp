// The points and curves that a mesh must follow.
#pragma once

#include "gyrowave/mesh/mesh.hpp"

namespace gyrowave::mesh {

/// The outline of a scene and the visible outlines of its bodies, cut where they meet.
class Drawing {
 public:
  explicit Drawing(const Scene& scene);

  const std::vector<Vec2>& points() const { return points_; }
  /// Those of the outline run anticlockwise.
  const std::vector<Edge>& pieces() const { return pieces_; }
  const std::vector<Shape>& shapes() const { return shapes_; }

  /// The point at this share of a piece.
  Vec2 point_on(const Edge& piece, double share) const;
  /// The direction in which a piece leaves its first point.
  Vec2 direction(const Edge& piece) const;
  double length(const Edge& piece) const {
    return (points_[piece.to] - points_[piece.from]).norm();
  }

  void add_point(const Vec2& r) { points_.push_back(r); }
  /// The piece becomes its first part, and the rest is added at the end.
  void split(std::size_t piece, double share);
  /// Splits arcs until their chords can stand in for them: until no chord crosses another piece or
  /// has its ends, and no point lies between a chord and its arc.
  void separate_chords();

 private:
  int point_at(const Vec2& r);
  void add_contacts(const Scene& scene);
  void add_segment(const Vec2& p, const Vec2& q, int side,
                   const std::function<bool(const Vec2&)>& is_visible);
  void add_ellipse(int body, const std::function<bool(const Vec2&)>& is_visible);
  void add_piece(Edge piece);
  void drop_unused_points();
  double bulge(const Edge& piece) const;
  bool is_in_the_way(std::size_t arc) const;

  double snap_;
  std::vector<Shape> shapes_;
  std::vector<Vec2> points_;
  std::vector<Edge> pieces_;
};

}  // namespace gyrowave::mesh

// A mesh of curved triangles in a convex polygon.
#pragma once

#include <array>
#include <optional>

#include "gyrowave/mesh/contacts.hpp"
#include "gyrowave/mesh/focus.hpp"

namespace gyrowave::mesh {

/// A super-Gaussian's own wave number counts within this many radii, where it has fallen to 0.005.
inline constexpr double kCloudReach = 1.4;

/// What lies in the polygon.
struct Scene {
  struct Body {
    Shape shape;
    double wavenumber = 0;  ///< within it
    bool is_metal = false;
  };

  /// Anticlockwise. Neighbouring sides may be in line, and each is a side of its own.
  std::vector<Vec2> outline;
  std::vector<Body> bodies;  ///< a later one covers an earlier one
  /// Discs in which the wave number is larger than around them, though they have no outline.
  std::vector<Body> clouds;
  double wavenumber = 0;  ///< between the bodies
  std::vector<Focus> foci;
  double snap = 0;  ///< points that are closer than this are one

  /// The body on top at a point; −1 if there is none.
  int body_at(const Vec2& r) const;
};

/// A straight segment, or an arc of a body's ellipse.
struct Edge {
  int from = 0;
  int to = 0;
  int arc_of = -1;   ///< the body
  int part_of = -1;  ///< the side of the outline
  /// At `from` and `to`: the eccentric angles on the ellipse, or the shares of the side.
  std::array<double, 2> ends{};

  Edge reversed() const { return {to, from, arc_of, part_of, {ends[1], ends[0]}}; }
};

struct Triangle {
  std::array<int, 3> points{};  ///< ascending, so either way round
  std::array<int, 3> edges{};   ///< between the points 0 and 1, 0 and 2, and 1 and 2
  int body = -1;
};

/// The triangles in metal are left out.
struct Mesh {
  std::vector<Vec2> points;
  std::vector<Edge> edges;  ///< each from its lower point
  std::vector<Triangle> triangles;
  std::vector<bool> on_metal;  ///< of each edge
  std::vector<Shape> shapes;   ///< of the bodies
};

/// The map from the reference triangle, with the corners (0, 0), (1, 0) and (0, 1). An arc is
/// followed exactly, and its bulge is blended smoothly into the interior.
class TriangleMap {
 public:
  /// `edges` are in the order of Triangle::edges. It refers to the shapes.
  TriangleMap(std::array<Vec2, 3> corners, const std::array<Edge, 3>& edges,
              const std::vector<Shape>& shapes);
  TriangleMap(const Mesh& mesh, const Triangle& triangle);

  struct Image {
    Vec2 at;
    Mat2 jacobian;
  };
  Image operator()(const Vec2& reference) const;

  bool is_curved() const { return !bulges_.empty(); }
  Vec2 centre() const { return (*this)(Vec2::Constant(1.0 / 3)).at; }
  const std::array<Vec2, 3>& corners() const { return corners_; }
  /// The point of the reference triangle that is taken to r, or else about the nearest to it.
  Vec2 preimage(const Vec2& r) const;

 private:
  struct Bulge {
    std::array<int, 2> corners;
    const Shape* ellipse;
    std::array<double, 2> angles;
    std::array<Vec2, 2> ends;
  };

  std::array<Vec2, 3> corners_;
  Mat2 straight_;
  std::vector<Bulge> bulges_;
};

/// Finds the triangles in which points lie. It refers to the mesh.
class Locator {
 public:
  struct Place {
    int triangle = 0;
    Vec2 reference;
  };

  explicit Locator(const Mesh& mesh);

  /// For a point in no triangle, a place near it; empty if there is none near.
  std::optional<Place> operator()(const Vec2& r) const;
  const TriangleMap& map(int triangle) const { return maps_[triangle]; }

 private:
  std::vector<TriangleMap> maps_;
  std::vector<device::Box> bounds_;
};

}  // namespace gyrowave::mesh

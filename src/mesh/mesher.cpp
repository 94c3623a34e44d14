#include "gyrowave/mesh/mesher.hpp"

#include <fmt/format.h>

#include <Eigen/LU>
#include <map>
#include <utility>

#include "gyrowave/core/error.hpp"
#include "gyrowave/mesh/delaunay.hpp"
#include "gyrowave/mesh/drawing.hpp"

namespace gyrowave::mesh {
namespace {

/// A triangle may be this many times as large as its distance from a focus.
constexpr double kTriangleGrading = 4.2;
/// The cosine of the largest angle, 143°. Interpolation fails as an angle nears 180°.
constexpr double kObtuse = -0.8;
/// A curved triangle's Jacobian is nowhere below this share of its largest.
constexpr double kLeastJacobian = 0.15;
/// The cosine of 20°. Curves that part at a smaller angle make the Jacobian small at their corner,
/// however they are cut.
constexpr double kCusp = 0.94;

/// A triangle of the drawing's present triangulation.
struct Candidate {
  Triple points;              // ascending
  std::array<Edge, 3> edges;  // in the order of Triangle::edges
  std::array<int, 3> pieces;  // the piece that each edge is, or −1
  TriangleMap map;
  int body;

  /// The edge that faces a corner, and the two that leave it.
  static int facing(int corner) { return 2 - corner; }
  static std::array<int, 2> leaving(int corner) {
    return {corner == 2 ? 1 : 0, corner == 0 ? 1 : 2};
  }
};

class Refiner {
 public:
  explicit Refiner(const Scene& scene) : scene_(scene), drawing_(scene) { add_rings(); }

  Mesh run() {
    // Grading from the size of a tile down to rounding takes about thirty rounds.
    constexpr int kMostRounds = 80;
    // A tile of so many points takes seconds to solve, and several hundred megabytes.
    constexpr std::size_t kMostPoints = 4000;
    for (int round = 0;; ++round) {
      drawing_.separate_chords();
      if (drawing_.points().size() > kMostPoints)
        throw Error(fmt::format("its mesh needs more than {} points", kMostPoints));
      const std::vector<Candidate> triangles = triangulated();
      for (const Candidate& triangle : triangles) {
        if (!improve_shape(triangle) && !is_metal(triangle)) improve_size(triangle);
      }
      if ((cuts_.empty() && additions_.empty()) || round == kMostRounds) return finished(triangles);
      for (const auto& [piece, share] : std::exchange(cuts_, {})) drawing_.split(piece, share);
      for (const Vec2& point : std::exchange(additions_, {})) drawing_.add_point(point);
    }
  }

 private:
  bool is_metal(const Candidate& triangle) const {
    return triangle.body >= 0 && scene_.bodies[triangle.body].is_metal;
  }

  /// Refinement alone would do, but rings of points round a rod give fewer and better triangles.
  void add_rings() {
    constexpr double kWidening = 2.3;  // from ring to ring
    for (int body = 0; body < std::ssize(scene_.bodies); ++body) {
      const Shape& shape = scene_.bodies[body].shape;
      if (shape.is_polygon()) continue;
      const double radius = shape.radii.minCoeff();
      add_if_clear(shape.centre, radius / 2);
      const double size = device::Box::around(scene_.outline).x.width() + shape.reach();
      Shape ring = shape;
      for (int step = 1;
           (ring.radii.array() += (kWidening - 1) * ring.radii.minCoeff()).minCoeff() < size;
           ++step) {
        for (int i = 0; i < 6; ++i)
          add_if_clear(ring.point(kPi / 3 * (i + step / 2.0)), 0.5 * ring.radii.minCoeff());
      }
    }
    for (const Scene::Body& cloud : scene_.clouds) {
      // A super-Gaussian changes between about 0.6 and 1.5 of its radius.
      const double radius = cloud.shape.radii[0];
      add_if_clear(cloud.shape.centre, radius / 3);
      int step = 0;
      for (const auto& [share, count] :
           {std::pair{0.6, 6}, {0.95, 12}, {1.25, 12}, {1.6, 12}, {2.6, 8}}) {
        for (int i = 0; i < count; ++i) {
          const Complex place = share * radius * phase(kTwoPi * (i + step / 2.0) / count);
          add_if_clear(cloud.shape.centre + Vec2(place.real(), place.imag()), share * radius / 6);
        }
        ++step;
      }
    }
  }

  void add_if_clear(const Vec2& r, double clearance) {
    const int body = scene_.body_at(r);
    if (device::distance_to_polygon(r, scene_.outline) > -clearance ||
        (body >= 0 && scene_.bodies[body].is_metal &&
         (r - scene_.bodies[body].shape.centre).norm() > 0))
      return;
    const auto is_near = [&](const Vec2& known) { return (known - r).norm() < clearance; };
    const auto is_cut = [&](const Shape& shape) { return std::abs(shape.distance(r)) < clearance; };
    if (std::ranges::none_of(drawing_.points(), is_near) &&
        std::ranges::none_of(drawing_.shapes(), is_cut))
      drawing_.add_point(r);
  }

  std::vector<Candidate> triangulated() const {
    std::vector<Link> outline;
    std::vector<Link> walls;
    std::map<Link, int> piece_of;
    for (int i = 0; i < std::ssize(drawing_.pieces()); ++i) {
      const Edge& piece = drawing_.pieces()[i];
      (piece.part_of >= 0 ? outline : walls).emplace_back(piece.from, piece.to);
      piece_of.emplace(std::minmax(piece.from, piece.to), i);
    }
    const std::vector<Vec2>& at = drawing_.points();
    std::vector<Candidate> triangles;
    for (Triple points : triangulate(at, outline, walls)) {
      std::ranges::sort(points);
      std::array edges{Edge{points[0], points[1]}, Edge{points[0], points[2]},
                       Edge{points[1], points[2]}};
      std::array pieces{-1, -1, -1};
      for (int i = 0; i < 3; ++i) {
        const auto found = piece_of.find({edges[i].from, edges[i].to});
        if (found == piece_of.end()) continue;
        const Edge& piece = drawing_.pieces()[pieces[i] = found->second];
        edges[i] = piece.from < piece.to ? piece : piece.reversed();
      }
      const TriangleMap map({at[points[0]], at[points[1]], at[points[2]]}, edges,
                            drawing_.shapes());
      triangles.push_back({points, edges, pieces, map, scene_.body_at(map.centre())});
    }
    return triangles;
  }

  /// Of the angle between the curves that leave a corner.
  double cosine_at(const Candidate& triangle, int corner) const {
    const auto direction = [&](int i) {
      const Edge& edge = triangle.edges[i];
      return drawing_.direction(edge.from == triangle.points[corner] ? edge : edge.reversed());
    };
    const auto [first, second] = Candidate::leaving(corner);
    return direction(first).dot(direction(second));
  }

  /// The least Jacobian over the largest, on a grid just inside the triangle. It is negative if the
  /// triangle is folded.
  static double evenness(const TriangleMap& map) {
    constexpr int kSteps = 4;
    constexpr double kInset = 0.01;
    const auto& [a, b, c] = map.corners();
    const double sense = device::cross(b - a, c - a);
    Interval range{std::numeric_limits<double>::max(), std::numeric_limits<double>::min()};
    for (int i = 0; i <= kSteps; ++i) {
      for (int j = 0; i + j <= kSteps; ++j) {
        const Vec2 point = kInset + (1 - 3 * kInset) / kSteps * Vec2(i, j).array();
        const double value = map(point).jacobian.determinant() / sense;
        range = {std::min(range.low, value), std::max(range.high, value)};
      }
    }
    return range.low / range.high;
  }

  bool is_distorted(const Candidate& triangle) const {
    if (!triangle.map.is_curved()) return false;
    bool has_cusp = false;
    for (int corner = 0; corner < 3; ++corner) {
      const auto [first, second] = Candidate::leaving(corner);
      has_cusp = has_cusp || (triangle.pieces[first] >= 0 && triangle.pieces[second] >= 0 &&
                              cosine_at(triangle, corner) > kCusp);
    }
    return evenness(triangle.map) < (has_cusp ? kLeastJacobian / 100 : kLeastJacobian);
  }

  /// Where the perpendicular from the facing corner meets an edge, as a share of it.
  double foot_on(const Candidate& triangle, int edge) const {
    const std::vector<Vec2>& at = drawing_.points();
    const Vec2& start = at[triangle.edges[edge].from];
    const Vec2 along = at[triangle.edges[edge].to] - start;
    return (at[triangle.points[Candidate::facing(edge)]] - start).dot(along) / along.squaredNorm();
  }

  /// Asks for a cut if the triangle is obtuse or distorted, and tells whether it did.
  bool improve_shape(const Candidate& triangle) {
    const bool distorted = is_distorted(triangle);
    if (!distorted && is_metal(triangle)) return false;
    for (int corner = 0; corner < 3; ++corner) {
      const int edge = Candidate::facing(corner);
      const auto [first, second] = Candidate::leaving(corner);
      // Between free points, a Delaunay triangle is no worse than its neighbours need it to be.
      const bool is_forced = triangle.pieces[edge] >= 0 ||
                             (triangle.pieces[first] >= 0 && triangle.pieces[second] >= 0);
      const double foot = foot_on(triangle, edge);
      if (is_forced && cosine_at(triangle, corner) < kObtuse && 0 < foot && foot < 1)
        return cut(triangle, edge, foot);
    }
    if (!distorted) return false;
    int longest = -1;
    for (int i = 0; i < 3; ++i) {
      if (triangle.edges[i].arc_of >= 0 &&
          (longest < 0 ||
           drawing_.length(triangle.edges[i]) > drawing_.length(triangle.edges[longest])))
        longest = i;
    }
    // Across a narrow gap, points that face each other give right angles.
    constexpr Interval kWellInside{0.15, 0.85};
    const double foot = foot_on(triangle, longest);
    return cut(triangle, longest, kWellInside.contains(foot) ? foot : 0.5);
  }

  double distance_to(const Candidate& triangle, const Vec2& r) const {
    const auto& [a, b, c] = triangle.map.corners();
    return std::max(device::distance_to_polygon(r, {a, b, c}), 0.0);
  }

  double wavenumber_in(const Candidate& triangle) const {
    if (triangle.body >= 0) return scene_.bodies[triangle.body].wavenumber;
    double largest = scene_.wavenumber;
    for (const Scene::Body& cloud : scene_.clouds) {
      if (distance_to(triangle, cloud.shape.centre) < kCloudReach * cloud.shape.radii[0])
        largest = std::max(largest, cloud.wavenumber);
    }
    return largest;
  }

  void improve_size(const Candidate& triangle) {
    const auto length = [&](int edge) { return drawing_.length(triangle.edges[edge]); };
    int edge = std::ranges::max(std::array{0, 1, 2}, {}, length);
    const double size = length(edge);
    const Focus* strictest = nullptr;
    double allowed = size;
    for (const Focus& focus : scene_.foci) {
      if (focus.smallest >= allowed) continue;
      const double limit = focus.allowed(distance_to(triangle, focus.at), kTriangleGrading);
      if (limit >= allowed) continue;
      allowed = limit;
      strictest = &focus;
    }
    if (strictest == nullptr) {
      constexpr double kRounding = 1 + 1e-9;  // a side of the outline may be just at the limit
      if (size * wavenumber_in(triangle) > kMostPhase * kRounding) cut(triangle, edge, 0.5);
      return;
    }
    // With the focus at a corner, the edges that leave it are shortened first.
    const std::vector<Vec2>& at = drawing_.points();
    for (int corner = 0; corner < 3; ++corner) {
      const int longer = std::ranges::max(Candidate::leaving(corner), {}, length);
      if ((at[triangle.points[corner]] - strictest->at).norm() < size / 10) edge = longer;
    }
    cut(triangle, edge,
        cut_towards(*strictest, at[triangle.edges[edge].from], at[triangle.edges[edge].to]));
  }

  /// Asks for a point at this share of an edge, and tells whether it did.
  bool cut(const Candidate& triangle, int edge, double share) {
    const Edge& line = triangle.edges[edge];
    const double shorter_part = std::min(share, 1 - share) * drawing_.length(line);
    // Across a gap that closes in a cusp, a shorter part would have no width left.
    if (shorter_part < 10 * scene_.snap) return false;
    if (const int piece = triangle.pieces[edge]; piece >= 0) {
      cuts_.emplace(piece, drawing_.pieces()[piece].from == line.from ? share : 1 - share);
      return true;
    }
    const Vec2 point = drawing_.point_on(line, share);
    if (cut_piece_beside(point)) return true;
    if (std::ranges::none_of(additions_, [&](const Vec2& other) {
          return (other - point).norm() < shorter_part * 0.7;
        }))
      additions_.push_back(point);
    return true;
  }

  /// A free point very near a piece would make an obtuse triangle with it, so the piece is cut
  /// there instead.
  bool cut_piece_beside(const Vec2& point) {
    constexpr double kWideView = -0.6;  // the cosine of 127°
    for (int i = 0; i < std::ssize(drawing_.pieces()); ++i) {
      const Edge& piece = drawing_.pieces()[i];
      const Vec2 to_start = drawing_.points()[piece.from] - point;
      const Vec2 to_end = drawing_.points()[piece.to] - point;
      if (to_start.dot(to_end) > kWideView * to_start.norm() * to_end.norm()) continue;
      const double foot = to_start.dot(to_start - to_end) / (to_end - to_start).squaredNorm();
      cuts_.emplace(i, std::clamp(foot, 0.2, 0.8));
      return true;
    }
    return false;
  }

  Mesh finished(const std::vector<Candidate>& triangles) const {
    Mesh mesh{drawing_.points(), {}, {}, {}, drawing_.shapes()};
    std::map<Link, int> numbers;
    for (const Candidate& triangle : triangles) {
      Triangle kept{triangle.points, {}, triangle.body};
      for (int i = 0; i < 3; ++i) {
        const Edge& edge = triangle.edges[i];
        const auto [entry, is_new] = numbers.emplace(Link(edge.from, edge.to), mesh.edges.size());
        if (is_new) {
          mesh.edges.push_back(edge);
          mesh.on_metal.push_back(false);
        }
        kept.edges[i] = entry->second;
        if (is_metal(triangle)) mesh.on_metal[entry->second] = true;
      }
      if (is_metal(triangle)) continue;
      if (triangle.map.is_curved() && !(evenness(triangle.map) > 0))
        throw Error("a curved triangle of its mesh is folded");
      mesh.triangles.push_back(kept);
    }
    return mesh;
  }

  const Scene& scene_;
  Drawing drawing_;
  // What this round asks for.
  std::map<int, double> cuts_;  // the share of each piece
  std::vector<Vec2> additions_;
};

}  // namespace

Mesh make_mesh(const Scene& scene) { return Refiner(scene).run(); }

}  // namespace gyrowave::mesh

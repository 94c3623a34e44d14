#include "gyrowave/mesh/delaunay.hpp"

#include <deque>
#include <set>
#include <unordered_map>

#include "gyrowave/core/error.hpp"

namespace gyrowave::mesh {
namespace {

/// Which side of a line a point lies on is decided exactly, on a grid of this many steps.
constexpr double kGridSteps = 0x1p44;

/// A triangulation that is changed by flipping edges, each of which keeps it valid.
class Triangulation {
 public:
  /// It starts as one triangle round all the points, whose corners follow them in the numbering.
  explicit Triangulation(const std::vector<Vec2>& points) {
    double size = 0;
    for (const Vec2& r : points) size = std::max(size, r.lpNorm<Eigen::Infinity>());
    grid_.reserve(points.size() + 3);
    for (const Vec2& r : points) grid_.push_back(Cell::nearest(kGridSteps / size * r));
    for (const Vec2& r : {Vec2(-8, -6), Vec2(8, -6), Vec2(0, 10)})
      grid_.push_back(Cell::nearest(kGridSteps * r));
    const int first = static_cast<int>(points.size());
    apexes_.reserve(8 * grid_.size());
    add(first, first + 1, first + 2);
    for (int point = 0; point < first; ++point) insert(point);
  }

  /// Flips away the edges that cross it (Sloan's method), and never flips it afterwards.
  void fix(Link wall) {
    const auto [a, b] = wall;
    fixed_.insert(std::minmax(a, b));
    if (apex(a, b) >= 0) return;
    std::deque<Link> crossing;
    for (const Link& edge : edges()) {
      if (crosses(wall, edge)) crossing.push_back(edge);
    }
    for (std::size_t waited = 0; !crossing.empty() && waited <= crossing.size();) {
      const auto [u, v] = crossing.front();
      crossing.pop_front();
      const Link other{apex(u, v), apex(v, u)};
      if (!crosses({u, v}, other)) {
        crossing.emplace_back(u, v);
        ++waited;
        continue;
      }
      flip(u, v);
      waited = 0;
      if (crosses(wall, other)) crossing.push_back(other);
    }
    if (apex(a, b) < 0) throw Error("a point of the mesh lies on one of its edges");
  }

  void restore_delaunay() { legalise(edges()); }

  /// The triangles on the left of the outline.
  std::vector<Triple> within(const std::vector<Link>& outline) const {
    std::set<Link> done;
    for (const auto& [a, b] : outline) done.emplace(b, a);
    std::vector<Triple> triangles;
    for (std::vector<Link> pending = outline; !pending.empty();) {
      const auto [a, b] = pending.back();
      pending.pop_back();
      if (done.contains({a, b})) continue;
      const int c = apex(a, b);
      triangles.push_back({a, b, c});
      done.insert({{a, b}, {b, c}, {c, a}});
      pending.insert(pending.end(), {{b, a}, {c, b}, {a, c}});
    }
    return triangles;
  }

 private:
  static std::int64_t key(int a, int b) { return (static_cast<std::int64_t>(a) << 32U) + b; }

  /// The third corner of the triangle on the left of a → b; −1 if there is none.
  int apex(int a, int b) const {
    const auto found = apexes_.find(key(a, b));
    return found == apexes_.end() ? -1 : found->second;
  }

  /// Each edge once, in an order that does not depend on the hash table.
  std::vector<Link> edges() const {
    std::vector<Link> all;
    for (const auto& entry : apexes_) {
      const Link edge(entry.first >> 32U, entry.first & 0xffffffff);
      if (edge.first < edge.second) all.push_back(edge);
    }
    std::ranges::sort(all);
    return all;
  }

  /// 1 if c lies on the left of a → b, −1 on the right, and 0 on the line.
  int side(int a, int b, int c) const {
    __extension__ using Wide = __int128;
    const Cell u = grid_[b] - grid_[a];
    const Cell v = grid_[c] - grid_[a];
    const Wide area = static_cast<Wide>(u.m) * v.n - static_cast<Wide>(u.n) * v.m;
    return area == 0 ? 0 : (area > 0 ? 1 : -1);
  }

  bool crosses(Link p, Link q) const {
    return side(p.first, p.second, q.first) * side(p.first, p.second, q.second) < 0 &&
           side(q.first, q.second, p.first) * side(q.first, q.second, p.second) < 0;
  }

  void add(int a, int b, int c) {
    apexes_[key(a, b)] = c;
    apexes_[key(b, c)] = a;
    apexes_[key(c, a)] = b;
    latest_ = {a, b};
  }

  void flip(int a, int b) {
    const int left = apex(a, b);
    const int right = apex(b, a);
    apexes_.erase(key(a, b));
    apexes_.erase(key(b, a));
    add(a, right, left);
    add(b, left, right);
  }

  /// Whether the two angles that face the edge add up to clearly more than π.
  bool should_flip(int a, int b) const {
    constexpr double kTie = 1e-9;  // four points on a circle must not be flipped back and forth
    const int left = apex(a, b);
    const int right = apex(b, a);
    if (left < 0 || right < 0 || fixed_.contains(std::minmax(a, b))) return false;
    const auto angle = [&](int at, int from, int to) {
      const Vec2 u = (grid_[from] - grid_[at]).vec();
      const Vec2 v = (grid_[to] - grid_[at]).vec();
      return Complex(u.dot(v), u[0] * v[1] - u[1] * v[0]);
    };
    const Complex first = angle(left, a, b);
    const Complex second = angle(right, b, a);
    const double one = first.imag() * second.real();
    const double other = first.real() * second.imag();
    return one + other < -kTie * (std::abs(one) + std::abs(other)) &&
           crosses({a, b}, {left, right});
  }

  void legalise(std::vector<Link> pending) {
    // Lawson's flips number at most the square of the points; more would be a cycle from rounding.
    for (std::size_t flips = 0; !pending.empty() && flips < grid_.size() * grid_.size();) {
      const auto [a, b] = pending.back();
      pending.pop_back();
      if (!should_flip(a, b)) continue;
      const int left = apex(a, b);
      const int right = apex(b, a);
      flip(a, b);
      ++flips;
      pending.insert(pending.end(), {{a, left}, {left, b}, {b, right}, {right, a}});
    }
  }

  /// The triangle that holds the point, found by walking towards it.
  Triple locate(int point) const {
    auto [a, b] = latest_;
    if (side(a, b, point) < 0) std::swap(a, b);
    for (std::size_t step = 0; step <= apexes_.size(); ++step) {
      const int c = apex(a, b);
      if (side(b, c, point) < 0) {
        a = c;
      } else if (side(c, a, point) < 0) {
        b = c;
      } else {
        return {a, b, c};
      }
    }
    throw Error("a point of the mesh cannot be located");
  }

  void insert(int point) {
    const Triple corners = locate(point);
    std::vector<Link> rim;
    for (int i = 0; i < 3; ++i) {
      const int a = corners[i];
      const int b = corners[(i + 1) % 3];
      if (side(a, b, point) > 0) {
        rim.emplace_back(a, b);
        continue;
      }
      if (grid_[a] == grid_[point] || grid_[b] == grid_[point])
        throw Error("two points of the mesh coincide");
      // It lies on this edge, so the triangle beyond is split too.
      const int beyond = apex(b, a);
      apexes_.erase(key(a, b));
      apexes_.erase(key(b, a));
      rim.insert(rim.end(), {{a, beyond}, {beyond, b}});
    }
    for (const auto& [a, b] : rim) add(a, b, point);
    legalise(std::move(rim));
  }

  std::vector<Cell> grid_;
  std::unordered_map<std::int64_t, int> apexes_;
  std::set<Link> fixed_;
  Link latest_;  // an edge of the triangle that was made last
};

}  // namespace

std::vector<Triple> triangulate(const std::vector<Vec2>& points, const std::vector<Link>& outline,
                                const std::vector<Link>& walls) {
  Triangulation triangulation(points);
  for (const Link& side : outline) triangulation.fix(side);
  for (const Link& wall : walls) triangulation.fix(wall);
  triangulation.restore_delaunay();
  return triangulation.within(outline);
}

}  // namespace gyrowave::mesh

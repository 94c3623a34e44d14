#include "gyrowave/core/lattice.hpp"

#include <algorithm>

#include "gyrowave/core/error.hpp"

namespace gyrowave {
namespace {

/// Finds the two shortest basis vectors u and v of the lattice whose basis is the columns of b, by
/// Lagrange-Gauss reduction. Returns u, v and −(u + v), with the sign of v chosen so that no two of
/// them meet at an acute angle.
std::array<Cell, 3> obtuse_superbase(const Mat2& b) {
  // Symmetric lattices have exact ties, which rounding must not decide.
  constexpr double kRounding = 1e-12;
  Cell u{1, 0};
  Cell v{0, 1};
  const auto dot = [&](Cell p, Cell q) { return (b * p.vec()).dot(b * q.vec()); };
  for (;;) {
    if (dot(v, v) < dot(u, u) * (1 - kRounding)) std::swap(u, v);
    const double ratio = dot(u, v) / dot(u, u);
    if (std::abs(ratio) <= 0.5 + kRounding) break;
    const Index times = std::lround(ratio);
    v = {v.m - times * u.m, v.n - times * u.n};
  }
  if (dot(u, v) > kRounding * dot(u, u)) v = -v;
  return {u, v, -(u + v)};
}

}  // namespace

Lattice::Lattice(const Vec2& a1, const Vec2& a2) : signed_area_(a1[0] * a2[1] - a1[1] * a2[0]) {
  // The sine of the angle between the vectors. A safe margin: no real cell is this oblique.
  constexpr double kLeastSine = 1e-3;
  if (!(area() > kLeastSine * a1.norm() * a2.norm())) {
    throw InputError("crystal.lattice", "the two vectors are zero or (nearly) parallel");
  }
  direct_ << a1, a2;
  reciprocal_ << a2[1], -a1[1], -a2[0], a1[0];
  reciprocal_ *= kTwoPi / signed_area_;
  superbase_ = obtuse_superbase(reciprocal_);
}

Lattice Lattice::triangular() { return {{1, 0}, {0.5, std::numbers::sqrt3 / 2}}; }

Vec2 Lattice::fold(const Vec2& k) const {
  // Keeps a point on the zone's boundary from moving between opposite edges for ever.
  constexpr double kRounding = 1e-12;
  Vec2 folded = k - k.array().round().matrix();
  for (bool moved = true; moved;) {
    moved = false;
    for (const Cell g : superbase_) {
      const Vec2 normal = wave_vector(g.vec());
      const double along = wave_vector(folded).dot(normal) / normal.squaredNorm();
      if (std::abs(along) > 0.5 + kRounding) {
        folded -= std::round(along) * g.vec();
        moved = true;
      }
    }
  }
  return folded;
}

std::vector<Vec2> Lattice::zone_corners() const {
  // In a rectangular lattice, two pairs of the six corners coincide to within this rounding error.
  constexpr double kSameCorner = 1e-9;
  std::vector<Vec2> corners;
  for (int i = 0; i < 3; ++i) {
    // A corner is equidistant from 0 and from two neighbouring reciprocal lattice points p and q.
    const Vec2 p = wave_vector(superbase_[i].vec());
    const Vec2 q = -wave_vector(superbase_[(i + 1) % 3].vec());
    const Vec2 corner =
        (p.squaredNorm() * Vec2(q[1], -q[0]) - q.squaredNorm() * Vec2(p[1], -p[0])) /
        (2 * (p[0] * q[1] - p[1] * q[0]));
    for (const double sign : {1.0, -1.0}) {
      const Vec2 k = sign * direct_.transpose() * corner / kTwoPi;
      if (std::ranges::none_of(corners,
                               [&](const Vec2& c) { return (c - k).norm() < kSameCorner; })) {
        corners.push_back(k);
      }
    }
  }
  constexpr double kAngleRounding = 1e-9;  // so that a corner on the +x axis always comes first
  std::ranges::sort(corners, {}, [&](const Vec2& k) {
    const Vec2 q = wave_vector(k);
    return std::fmod(std::atan2(q[1], q[0]) + kTwoPi + kAngleRounding, kTwoPi);
  });
  return corners;
}

std::vector<Cell> Lattice::cells_near(const Vec2& centre, double radius) const {
  const Cell middle = Cell::nearest(fraction(centre));
  const Cell span{std::lround(radius / spacing(0)) + 1, std::lround(radius / spacing(1)) + 1};
  std::vector<Cell> cells;
  for (Index m = middle.m - span.m; m <= middle.m + span.m; ++m) {
    for (Index n = middle.n - span.n; n <= middle.n + span.n; ++n) {
      if ((position(Cell{m, n}) - centre).norm() <= radius) cells.push_back({m, n});
    }
  }
  return cells;
}

}  // namespace gyrowave

#include "support/cylindrical_waves.hpp"

#include <cmath>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::fixtures {

namespace {

/// The waves exp(imθ) run up to this |m|.
constexpr int kHighestOrder = 22;
/// Bloch's condition is imposed at this many Chebyshev points on each side of the cell.
constexpr int kPointsPerSide = 18;
/// The radial equation is integrated in this many steps over this range of ln r.
constexpr Index kRadialSteps = 900;
constexpr double kRadialRange = 6;

/// Jₘ(x) and Yₘ(x) in the first row, and their derivatives in the second.
Mat2 bessel_pair(int m, double x) {
  return (Mat2() << jn(m, x), yn(m, x), (jn(m - 1, x) - jn(m + 1, x)) / 2,
          (yn(m - 1, x) - yn(m + 1, x)) / 2)
      .finished();
}

}  // namespace

CylindricalWaves::CylindricalWaves(const crystal::Crystal& crystal)
    : lattice_(crystal.lattice), background_(crystal.background) {
  const crystal::Rod& rod = crystal.rods.at(0);
  outer_radius_ = (rod.profile == crystal::Profile::kCylinder ? 1 : 1.8) * rod.radius;
  for (Index i = 2 * kRadialSteps; i >= 0; --i) {
    const double r =
        outer_radius_ * std::exp(-1e-12 - kRadialRange * static_cast<double>(i) / 2 / kRadialSteps);
    profile_.push_back(
        crystal::coefficients(crystal.at(rod.centre + Vec2(r, 0)), crystal::Medium::kMagnetized));
  }
  // The Wigner-Seitz cell is the Brillouin zone of the reciprocal lattice. Bloch's condition pairs
  // each side with the opposite one, so only half of the sides need points.
  const Lattice dual(lattice_.reciprocal().col(0), lattice_.reciprocal().col(1));
  const std::vector<Vec2> corners = dual.zone_corners();
  for (std::size_t side = 0; 2 * side < corners.size(); ++side) {
    for (int i = 0; i < kPointsPerSide; ++i) {
      const double along = (1 - std::cos(kPi * (i + 0.5) / kPointsPerSide)) / 2;
      const Vec2 fraction = (1 - along) * corners[side] + along * corners[side + 1];
      boundary_.push_back(
          {lattice_.position(fraction), Cell::nearest(corners[side] + corners[side + 1])});
    }
  }
}

// For E(r) exp(imθ), equation (1) of docs/conventions.md is a system for E and the flux
// F = r ν dE/dr − η m E, which are both continuous. RK4 integrates it in ln r.
Vec2 CylindricalWaves::outer_wave(int m, double omega) const {
  constexpr double kStep = kRadialRange / kRadialSteps;
  const auto rate = [&](Index node, double r, const Vec2& y) {
    const auto& [nu, eta, epsilon] = profile_[node];
    const double slope = (y[1] + eta * m * y[0]) / nu;
    return Vec2(slope, (nu * m * m - omega * omega * epsilon * r * r) * y[0] - eta * m * slope);
  };
  const double growth = std::exp(kStep / 2);
  double r = outer_radius_ * std::exp(-kRadialRange);
  const auto& [nu, eta, epsilon] = profile_.front();
  const double order = std::abs(m);
  Vec2 y(1, nu * order - eta * m - omega * omega * epsilon * r * r / (2 * order + 2));
  for (Index node = 0; node < 2 * kRadialSteps; node += 2, r *= growth * growth) {
    const Vec2 k1 = rate(node, r, y);
    const Vec2 k2 = rate(node + 1, r * growth, y + kStep / 2 * k1);
    const Vec2 k3 = rate(node + 1, r * growth, y + kStep / 2 * k2);
    const Vec2 k4 = rate(node + 2, r * growth * growth, y + kStep * k3);
    y += kStep / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
  }
  const double x = omega * std::sqrt(background_) * outer_radius_;
  const Mat2 b = bessel_pair(m, x);
  return Vec2(b(1, 1) * y[0] - b(0, 1) * y[1] / x, b(0, 0) * y[1] / x - b(1, 0) * y[0])
      .normalized();
}

Matrix CylindricalWaves::on_boundary(const Vec2& k, double frequency) const {
  const double q = kTwoPi * frequency * std::sqrt(background_);
  const Index rows = 2 * std::ssize(boundary_);
  Matrix waves(3 * rows, 2 * kHighestOrder + 1);
  for (int m = -kHighestOrder; m <= kHighestOrder; ++m) {
    const Vec2 weights = outer_wave(m, kTwoPi * frequency);
    auto column = waves.col(m + kHighestOrder);
    for (Index i = 0; 2 * i < rows; ++i) {
      const auto& [at, across] = boundary_[i];
      const Vec2 normal = lattice_.position(across).normalized();
      const auto wave_at = [&](const Vec2& r) {
        const Vec2 radial = bessel_pair(m, q * r.norm()) * weights;
        const Complex slope(q * radial[1] * normal.dot(r) / r.norm(),
                            m * radial[0] * normal.dot(Vec2(-r[1], r[0])) / r.squaredNorm());
        return Eigen::Vector2cd(phase(m * std::atan2(r[1], r[0])) *
                                Eigen::Vector2cd(radial[0], slope / double{kHighestOrder}));
      };
      const Eigen::Vector2cd here = wave_at(at);
      const Eigen::Vector2cd opposite = wave_at(at - lattice_.position(across));
      column.segment(2 * i, 2) = here - phase(kTwoPi * k.dot(across.vec())) * opposite;
      column.segment(rows + 4 * i, 4) << here, opposite;
    }
    column.normalize();
  }
  return waves;
}

double CylindricalWaves::mismatch(const Vec2& k, double frequency) const {
  const Matrix basis = svd(on_boundary(k, frequency)).u;
  return std::pow(svd(basis.topRows(basis.rows() / 3)).sigma.minCoeff(), 2);
}

// With the jumps A + δ A′, the roots δ are minus the inverse eigenvalues of A⁺A′.
double CylindricalWaves::newton_step(const Vec2& k, double frequency) const {
  const double h = 1e-7 * frequency;
  const Matrix here = on_boundary(k, frequency);
  const Index rows = here.rows() / 3;
  const Matrix slope = (on_boundary(k, frequency + h) - here).topRows(rows) / h;
  const Svd a = svd(here.topRows(rows));
  const Vector inverses = eig(a.sigma.cwiseInverse().asDiagonal() *
                              Matrix(Matrix(a.u.adjoint() * slope) * a.v_adjoint.adjoint()))
                              .values;
  Index nearest = 0;
  inverses.cwiseAbs().maxCoeff(&nearest);
  return (-1.0 / inverses[nearest]).real();
}

double CylindricalWaves::frequency_near(const Vec2& k, double guess) const {
  // Very near a root the mismatch is a parabola. Further off it may be that of another root.
  const double h = 1e-6 * guess;
  for (int iteration = 0; iteration < 12; ++iteration) {
    const double below = mismatch(k, guess - h);
    const double above = mismatch(k, guess + h);
    const double step = h / 2 * (below - above) / (below - 2 * mismatch(k, guess) + above);
    if (std::abs(step) < 10 * h) return guess + step;
    const double other = newton_step(k, guess);
    guess += std::abs(other) < std::abs(step) ? other : step;
  }
  throw Error("the cylindrical waves have no frequency near the guess");
}

}  // namespace gyrowave::fixtures

// The scalar, vector and matrix types that every stage shares. See docs/conventions.md.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <numbers>
#include <vector>

namespace gyrowave {

using Index = Eigen::Index;
using Complex = std::complex<double>;
using Vec2 = Eigen::Vector2d;
using Mat2 = Eigen::Matrix2d;
using Vector = Eigen::VectorXcd;
using Matrix = Eigen::MatrixXcd;
using RealVector = Eigen::VectorXd;
using RealMatrix = Eigen::MatrixXd;

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kTwoPi = 2 * kPi;
inline constexpr Complex kI{0.0, 1.0};

/// Integer coordinates of a direct or reciprocal lattice vector: column m, row n.
struct Cell {
  Index m = 0;
  Index n = 0;

  auto operator<=>(const Cell&) const = default;
  Cell operator+(Cell other) const { return {m + other.m, n + other.n}; }
  Cell operator-(Cell other) const { return {m - other.m, n - other.n}; }
  Cell operator-() const { return {-m, -n}; }
  Vec2 vec() const { return {static_cast<double>(m), static_cast<double>(n)}; }
  static Cell nearest(const Vec2& x) { return {std::lround(x[0]), std::lround(x[1])}; }
};

/// exp(i angle).
inline Complex phase(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// i modulo n, in [0, n).
inline Index wrap(Index i, Index n) { return ((i % n) + n) % n; }

/// The frequency ωa/2πc that belongs to an eigenvalue ω².
inline Complex to_frequency(Complex omega_squared) { return std::sqrt(omega_squared) / kTwoPi; }

/// The eigenvalue ω² that belongs to a frequency ωa/2πc.
inline double to_eigenvalue(double frequency) { return kTwoPi * kTwoPi * frequency * frequency; }

/// A closed interval.
struct Interval {
  double low = 0;
  double high = 0;

  bool contains(double x) const { return low <= x && x <= high; }
  double width() const { return high - low; }
  double middle() const { return (low + high) / 2; }
};

}  // namespace gyrowave

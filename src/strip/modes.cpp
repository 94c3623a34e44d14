#include "gyrowave/strip/modes.hpp"

#include <algorithm>

#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/eigensolver.hpp"

namespace gyrowave::strip {
namespace {

constexpr double kWallShare = 0.75;

/// The shares of Σ|a|² in the bottom third and the top third.
Vec2 wall_shares(const Geometry& geometry, const Vector& vector) {
  const auto heights = geometry.heights().array();
  return {(heights < -1.0 / 3).select(vector.cwiseAbs2(), 0).sum(),
          (heights > 1.0 / 3).select(vector.cwiseAbs2(), 0).sum()};
}

/// Where modes of the two walls are degenerate, a solver returns mixtures. The eigenvectors of
/// the height within their span lie on one wall each.
void separate_walls(const Geometry& geometry, GeneralEigen& pairs) {
  constexpr double kDegenerate = 1e-7;
  std::vector<std::vector<Index>> clusters;
  for (Index i = 0; i < pairs.values.size(); ++i) {
    if (wall_shares(geometry, pairs.vectors.col(i)).sum() < kWallShare) continue;
    if (clusters.empty() || std::abs(pairs.values[i] - pairs.values[clusters.back().back()]) >
                                kDegenerate * std::abs(pairs.values[i])) {
      clusters.emplace_back();
    }
    clusters.back().push_back(i);
  }
  for (const std::vector<Index>& cluster : clusters) {
    const auto on_one_wall = [&](Index i) {
      return wall_shares(geometry, pairs.vectors.col(i)).minCoeff() < 1e-12;
    };
    if (cluster.size() < 2 || std::ranges::all_of(cluster, on_one_wall)) continue;
    const Matrix span = svd(pairs.vectors(Eigen::all, cluster)).u;
    pairs.vectors(Eigen::all, cluster) = Matrix(
        span * eigh(span.adjoint() * Matrix(geometry.heights().asDiagonal() * span)).vectors);
  }
}

/// The left eigenvector that belongs to a right one, by inverse iteration.
Vector left_vector(const BandMatrix& a, Complex value, Vector vector) {
  const BandLu lu(a, value + 1e-9 * (1 + std::abs(value)));
  for (int iteration = 0; iteration < 2; ++iteration) {
    lu.solve(vector, true);
    vector.normalize();
  }
  return vector;
}

/// The eigenvalues ω² that can have Re ω in the window.
Box search_box(const Geometry& geometry, Interval window) {
  const double height = geometry.hermitian() ? 0 : 3 * geometry.bulk_bounds().imaginary;
  // Re ω² = (Re ω)² − (Im ω)², and a mode with ω² < 0 has Re ω = 0.
  const double low = to_eigenvalue(window.low);
  const double floor = std::min(geometry.bulk_bounds().real.low, 0.0) - height;
  const double ceiling = 2 * geometry.bulk_bounds().real.high + low;
  return {{low > 0 ? std::max(low - height * height / (4 * low), floor) : floor,
           std::min(to_eigenvalue(window.high), ceiling)},
          {-height, height}};
}

}  // namespace

std::vector<Mode> solve_modes(const Geometry& geometry, double kx, std::optional<Interval> window) {
  const BandMatrix a = geometry.matrix(kx);
  GeneralEigen pairs = window ? spectrum_in(a, geometry.hermitian(), search_box(geometry, *window))
                              : whole_spectrum(a, geometry.hermitian());
  separate_walls(geometry, pairs);
  const Matrix slopes = geometry.derivative(kx) * pairs.vectors;
  std::vector<Mode> modes;
  for (Index i = 0; i < pairs.values.size(); ++i) {
    const Complex omega = std::sqrt(pairs.values[i]);
    if (window && !window->contains(omega.real() / kTwoPi)) continue;
    const Vector right = pairs.vectors.col(i);
    const Vector left = geometry.hermitian() ? right : left_vector(a, pairs.values[i], right);
    // Hellmann-Feynman: 2ω dω/dkx = ⟨left|dN/dkx|right⟩ / ⟨left|right⟩.
    const Complex slope = left.dot(slopes.col(i)) / left.dot(right) / (2.0 * omega);
    const Vec2 shares = wall_shares(geometry, right);
    Mode& mode = modes.emplace_back();
    mode.kx = kx;
    mode.frequency = omega.real() / kTwoPi;
    mode.growth_rate = -omega.imag();
    if (shares.maxCoeff() >= kWallShare)
      mode.side = shares[1] > shares[0] ? Side::kTop : Side::kBottom;
    mode.velocity =
        std::abs(omega) > 0 ? -slope.real() * geometry.model().lattice.vectors().col(0).norm() : 0;
    mode.position = geometry.heights().dot(right.cwiseAbs2());
    // The first entry that is nearly the largest, since symmetry often makes two of them equal.
    const double largest = right.cwiseAbs().maxCoeff();
    const Complex pivot = *std::find_if(right.begin(), right.end(),
                                        [&](Complex z) { return std::abs(z) > 0.999 * largest; });
    mode.profile = geometry.profile(right * phase(-std::arg(pivot)));
  }
  std::ranges::stable_sort(modes, {}, &Mode::frequency);
  return modes;
}

Mode nearest_mode(const Geometry& geometry, double kx, double frequency) {
  const double highest = to_frequency(2 * geometry.bulk_bounds().real.high).real();
  double reach = 1e-3;
  while (reach < 4 * (highest + frequency)) {
    const std::vector<Mode> modes =
        solve_modes(geometry, kx, Interval{std::max(frequency - reach, 0.0), frequency + reach});
    if (!modes.empty()) {
      return std::ranges::min(
          modes, {}, [&](const Mode& mode) { return std::abs(mode.frequency - frequency); });
    }
    reach *= 2;
  }
  throw Error("the strip has no mode at all near the envelope's frequency");
}

}  // namespace gyrowave::strip

#include "gyrowave/model/hopping_bounds.hpp"

#include <limits>

namespace gyrowave::model {
namespace {

/// The hoppings sorted by their length along one axis. Entry (p, r) sums over the hoppings of
/// orbital p whose length rounds up to r cells.
struct LengthHistogram {
  RealMatrix strength;   ///< Σ |N|
  RealMatrix curvature;  ///< Σ |N| length², which bounds the second derivative of N(k)
};

LengthHistogram histogram_along(const LatticeModel& model, int axis) {
  constexpr double kSlack = 1e-3;  // so that a length of 1.0001 counts as one cell
  const Index count = model.orbitals();
  RealVector places(count);
  for (Index p = 0; p < count; ++p) places[p] = model.lattice.fraction(model.centres[p])[axis];
  const Index columns =
      std::lround(model.range().vec()[axis] + places.maxCoeff() - places.minCoeff()) + 2;
  LengthHistogram histogram{RealMatrix::Zero(count, columns), RealMatrix::Zero(count, columns)};
  for (const auto& [cell, block] : model.hoppings) {
    const RealMatrix sizes = block.cwiseAbs2().cwiseSqrt();
    for (Index q = 0; q < count; ++q) {
      const double to = cell.vec()[axis] + places[q];
      for (Index p = 0; p < count; ++p) {
        const double length = std::abs(to - places[p]);
        const auto r = static_cast<Index>(length + 1 - kSlack);
        histogram.strength(p, r) += sizes(p, q);
        histogram.curvature(p, r) += sizes(p, q) * length * length;
      }
    }
  }
  return histogram;
}

/// How many k-points along an axis resolve the oscillations of N(k). A hopping of r cells makes r
/// periods across the zone. The weakest long hoppings are ignored: they add no extrema to a band of
/// ordinary width, and the mesh is refined anyway where bands come close.
Index points_along(const LengthHistogram& histogram, double negligible) {
  // Pairs of the points per period, and the share of an orbital's curvature that may get fewer. So
  // the hoppings that cause 80% of it get four points per period, and those that cause 98% three.
  constexpr std::array kDemands{std::pair{4, 0.2}, std::pair{3, 0.02}};
  Index points = 1;
  for (Index p = 0; p < histogram.curvature.rows(); ++p) {
    const double total = histogram.curvature.row(p).sum();
    for (const auto& [per_period, share_left] : kDemands) {
      double curvature = 0;
      double strength = 0;
      Index r = histogram.curvature.cols() - 1;
      for (; r > 0; --r) {
        curvature += histogram.curvature(p, r);
        strength += histogram.strength(p, r);
        if (curvature > share_left * total && strength > negligible) break;
      }
      points = std::max(points, per_period * r);
    }
  }
  return points;
}

/// Each orbital's Σ |N| length over both axes, in ascending order. It measures the slope of the
/// bands that the orbital takes part in.
RealVector sorted_slopes(const std::array<LengthHistogram, 2>& histograms) {
  RealVector slopes = RealVector::Zero(histograms[0].strength.rows());
  for (const LengthHistogram& histogram : histograms) {
    const Index columns = histogram.strength.cols();
    slopes +=
        histogram.strength * RealVector::LinSpaced(columns, 0, static_cast<double>(columns - 1));
  }
  std::sort(slopes.begin(), slopes.end());
  return slopes;
}

/// The rounding error of an eigenvalue from BulkSolver, which diagonalises N(k) less a constant
/// offset and then adds that offset back.
double eigenvalue_noise(const Hoppings& hoppings) {
  constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  constexpr double kSolverMargin = 4;  // an eigensolver is off by a few ε times the matrix's norm
  const double offset = central_onsite(hoppings);
  double norm = 0;
  for (const auto& [cell, block] : hoppings) {
    RealMatrix squares = block.cwiseAbs2();
    if (cell == Cell{}) squares.diagonal() = (block.diagonal().array() - offset).abs2();
    norm += std::sqrt(squares.rowwise().sum().maxCoeff());
  }
  return kEpsilon * (kSolverMargin * norm + std::abs(offset));
}

}  // namespace

// The bounds are sums of |N| along a row, since the largest such sum bounds the norm of a Hermitian
// matrix.
zone::HoppingBounds bound_hoppings(const LatticeModel& model) {
  // Hoppings below this share of the median orbital's slope are the numerical noise of whatever
  // program made the Wannier functions.
  constexpr double kNegligible = 1e-5;
  // The narrowest gap whose Berry flux the finest plaquettes resolve, as a share of the bands'
  // slope.
  constexpr double kFinestGap = 2e-12;
  // Near an exceptional point, only about half of an eigenvalue's digits are right.
  constexpr double kFinestGapIfNotHermitian = 1e-7;
  // A gap is the difference of two eigenvalues, each with its noise; the rest is a safe margin.
  constexpr double kNoiseMargin = 4;

  const std::array histograms{histogram_along(model, 0), histogram_along(model, 1)};
  const RealVector slopes = sorted_slopes(histograms);

  zone::HoppingBounds bounds;
  bounds.hermitian = model.is_hermitian();
  const double negligible = kNegligible * slopes[(slopes.size() - 1) / 2];
  bounds.mesh = {points_along(histograms[0], negligible), points_along(histograms[1], negligible)};
  for (int axis = 0; axis < 2; ++axis) {
    const auto& [strength, curvature] = histograms[axis];
    bounds.curvature[axis] = kTwoPi * kTwoPi / 8 * curvature.rowwise().sum().maxCoeff();
    bounds.beyond[axis].resize(strength.cols());
    RealVector further = RealVector::Zero(model.orbitals());
    for (Index r = strength.cols() - 1; r >= 0; --r) {
      bounds.beyond[axis][r] = further.maxCoeff();
      further += strength.col(r);
    }
  }

  bounds.noise = eigenvalue_noise(model.hoppings);
  if (model.rounding || model.scale.energies) {
    bounds.touching =
        model.rounding.value_or(0) + kNoiseMargin * bounds.noise +
        (bounds.hermitian ? kFinestGap : kFinestGapIfNotHermitian) * slopes.maxCoeff();
  }
  return bounds;
}

}  // namespace gyrowave::model

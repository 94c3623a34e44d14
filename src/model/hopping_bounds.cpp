#include "gyrowave/model/hopping_bounds.hpp"

#include <limits>

namespace gyrowave::model {
namespace {

/// For one axis, a row an orbital: column r sums over the hoppings whose length rounds up to r.
struct LengthHistogram {
  RealMatrix strength;  ///< of |N|
  RealMatrix bending;   ///< of |N| length²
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
        histogram.bending(p, r) += sizes(p, q) * length * length;
      }
    }
  }
  return histogram;
}

/// The k-points along an axis. The hoppings that cause most of an orbital's curvature get four to
/// a period, and all but a trace get three. The rest add no extrema to a band of ordinary width,
/// and the refinement of the mesh attends to them where bands come close.
Index points_along(const LengthHistogram& histogram, double negligible) {
  constexpr std::array kDemands{std::pair{4, 0.2}, std::pair{3, 0.02}};
  Index points = 1;
  for (Index p = 0; p < histogram.bending.rows(); ++p) {
    const double total = histogram.bending.row(p).sum();
    for (const auto& [per_period, share_left] : kDemands) {
      double bending = 0;
      double strength = 0;
      Index r = histogram.bending.cols() - 1;
      for (; r > 0; --r) {
        bending += histogram.bending(p, r);
        strength += histogram.strength(p, r);
        if (bending > share_left * total && strength > negligible) break;
      }
      points = std::max(points, per_period * r);
    }
  }
  return points;
}

}  // namespace

// The norm of a Hermitian matrix is at most the largest sum of the moduli in a row.
zone::HoppingBounds bound_hoppings(const LatticeModel& model) {
  constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  // Hoppings below this share of a typical orbital's are the noise of a Wannier calculation.
  constexpr double kNegligible = 1e-5;
  // The narrowest gap, as a share of the slope of the bands, whose flux the finest plaquettes
  // resolve.
  constexpr double kFinestGap = 2e-12;
  // Near an exceptional point, eigenvalues have about half of their digits.
  constexpr double kFinestGapIfNotHermitian = 1e-7;

  const std::array histograms{histogram_along(model, 0), histogram_along(model, 1)};
  RealVector moving = RealVector::Zero(model.orbitals());  // each orbital's Σ |N| length
  for (const LengthHistogram& histogram : histograms) {
    const Index columns = histogram.strength.cols();
    moving +=
        histogram.strength * RealVector::LinSpaced(columns, 0, static_cast<double>(columns - 1));
  }
  std::sort(moving.begin(), moving.end());

  zone::HoppingBounds bounds;
  bounds.hermitian = model.is_hermitian();
  const double negligible = kNegligible * moving[(moving.size() - 1) / 2];
  bounds.mesh = {points_along(histograms[0], negligible), points_along(histograms[1], negligible)};
  for (int axis = 0; axis < 2; ++axis) {
    const auto& [strength, bending] = histograms[axis];
    bounds.curvature[axis] = kTwoPi * kTwoPi / 8 * bending.rowwise().sum().maxCoeff();
    bounds.beyond[axis].resize(strength.cols());
    RealVector further = RealVector::Zero(model.orbitals());
    for (Index r = strength.cols() - 1; r >= 0; --r) {
      bounds.beyond[axis][r] = further.maxCoeff();
      further += strength.col(r);
    }
  }

  // The solver diagonalises N(k) less the offset, and adds that to the eigenvalues.
  const double offset = central_onsite(model.hoppings);
  double norm = 0;
  for (const auto& [cell, block] : model.hoppings) {
    RealMatrix squares = block.cwiseAbs2();
    if (cell == Cell{}) squares.diagonal() = (block.diagonal().array() - offset).abs2();
    norm += std::sqrt(squares.rowwise().sum().maxCoeff());
  }
  bounds.noise = kEpsilon * (4 * norm + std::abs(offset));
  if (model.rounding || model.scale.energies) {
    bounds.touching =
        model.rounding.value_or(0) + 4 * bounds.noise +
        (bounds.hermitian ? kFinestGap : kFinestGapIfNotHermitian) * moving.maxCoeff();
  }
  return bounds;
}

}  // namespace gyrowave::model

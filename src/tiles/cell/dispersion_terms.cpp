#include "gyrowave/tiles/cell/dispersion_terms.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {

DispersionTerms::DispersionTerms(const CellBasis& basis, const DispersiveRange& range,
                                 double tolerance)
    : kind_(basis.cell().kind()),
      range_(range),
      top_(basis.cell().palette(), range.extent.high, 0),
      nodes_(range.extent, 1) {
  if (!top_.palette().is_dispersive()) return;
  constexpr std::size_t kStride = 7;  // a sample of the points is enough
  constexpr double kRounding = 1e-14;
  const std::vector<QuadraturePoint> points = basis.quadrature();
  // The factors are the principal components of the changes at the nodes.
  for (const Index count : {8, 12, 18, 27, 40, 60, 90, 135, 200}) {
    nodes_ = {range.extent, count};
    media_.clear();
    for (const double frequency : nodes_.points) media_.emplace_back(top_.palette(), frequency, 0);
    RealMatrix gram = RealMatrix::Zero(count, count);
    for (std::size_t i = 0; i < points.size(); i += kStride) {
      const Eigen::MatrixX2d change = changes(points[i].body, points[i].at);
      gram += change.lazyProduct(change.transpose());
    }
    const double negligible = std::max(tolerance * tolerance, kRounding) * gram.trace();
    const RealVector last = nodes_.last_coefficient();
    if (last.dot(gram * last) * static_cast<double>(count) > negligible) continue;
    // The vectors of a real matrix are real but for a phase.
    const HermitianEigen components = eigh(gram);
    mixing_.resize(count, (components.values.array() > negligible).count());
    for (Index t = 0; t < mixing_.cols(); ++t) {
      const Vector component = components.vectors.col(count - 1 - t);
      Index largest = 0;
      component.cwiseAbs2().maxCoeff(&largest);
      mixing_.col(t) = (component / component[largest]).real().normalized();
    }
    return;
  }
  throw Error("has a ferrite whose μ and κ change too quickly at these frequencies");
}

Eigen::MatrixX2d DispersionTerms::changes(int body, const Vec2& r) const {
  const Coefficients from = at_top(body, r);
  Eigen::MatrixX2d change(std::ssize(media_), 2);
  for (Index i = 0; i < change.rows(); ++i) {
    const Coefficients to = media_[i].at(kind_, body, r);
    change.row(i) << (to.nu - from.nu).real(), (to.eta - from.eta).real();
  }
  return change;
}

RealVector DispersionTerms::factors(double frequency) const {
  return mixing_.transpose().lazyProduct(nodes_.lagrange(range_.of_ferrites(frequency)));
}

RealVector DispersionTerms::energy_factors(double first, double second) const {
  const double least = 1e-5 * range_.extent.high;  // a smaller step would lose digits
  const double low = std::min(first, second);
  const double high = std::max({first, second, low + least});
  return (factors(low) - factors(high)) / (to_eigenvalue(high) - to_eigenvalue(low));
}

Coefficients DispersionTerms::term(Index which, int body, const Vec2& r) const {
  const Eigen::MatrixX2d change = changes(body, r);
  return {mixing_.col(which).dot(change.col(0)), mixing_.col(which).dot(change.col(1)), 0, 0};
}

}  // namespace gyrowave::tiles

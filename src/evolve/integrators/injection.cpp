#include "gyrowave/evolve/integrators/injection.hpp"

#include <Eigen/QR>

namespace gyrowave::evolve {

struct Injection::Factors {
  Eigen::HouseholderQR<RealMatrix> qr;
};

Injection::Injection(const Series& series) {
  const Index terms = series.terms(series.longest_step());
  // The fit uses half as many times again as it has terms, and some more for a short series. They
  // are Chebyshev points, which crowd at the ends, where a fit would otherwise oscillate between
  // them.
  constexpr Index kSpareTimes = 20;
  times_ = series.longest_step() / 2 *
           (1 - RealVector::LinSpaced(terms + terms / 2 + kSpareTimes, 0, kPi).array().cos());
  scales_ = RealVector::NullaryExpr(terms, [&](Index n) { return std::pow(series.ratio(), n); });
  basis_.resize(times_.size(), terms);
  for (Index i = 0; i < times_.size(); ++i)
    basis_.row(i) = series.coefficients(times_[i], terms).cwiseProduct(scales_);
  // The cₙ are almost linearly dependent. Tikhonov regularisation, just above the rounding level,
  // picks the smallest βₙ that fit.
  constexpr double kRegularisation = 1e-14;
  RealMatrix stacked(times_.size() + terms, terms);
  stacked << basis_,
      kRegularisation * basis_.lpNorm<Eigen::Infinity>() * RealMatrix::Identity(terms, terms);
  factors_ = std::make_shared<Factors>(Factors{Eigen::HouseholderQR<RealMatrix>(stacked)});
}

std::optional<Vector> Injection::fit(const Source& source, double start) const {
  // Both are relative to the drive's peak. The first is the error allowed in the fit. The second
  // limits the βₙ, since large ones would cancel in the sum and magnify its rounding errors.
  constexpr double kTolerance = 2e-11;
  constexpr double kLargestBeta = 100;
  RealMatrix drive = RealMatrix::Zero(basis_.rows() + basis_.cols(), 2);
  for (Index i = 0; i < times_.size(); ++i) {
    const Complex value = source.drive(start, times_[i]);
    drive.row(i) << value.real(), value.imag();
  }
  const RealMatrix beta = factors_->qr.solve(drive);
  const double misfit =
      RealMatrix(basis_ * beta - drive.topRows(times_.size())).lpNorm<Eigen::Infinity>();
  const double peak = std::max(std::abs(source.amplitude) * kTwoPi * source.frequency,
                               drive.lpNorm<Eigen::Infinity>());
  if (misfit > kTolerance * peak || beta.lpNorm<Eigen::Infinity>() > kLargestBeta * peak)
    return std::nullopt;
  return Vector(scales_.cwiseProduct(beta.col(0) + kI * beta.col(1)));
}

}  // namespace gyrowave::evolve

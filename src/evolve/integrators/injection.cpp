#include "gyrowave/evolve/integrators/injection.hpp"

#include <Eigen/QR>

namespace gyrowave::evolve {

struct Injection::Factors {
  Eigen::HouseholderQR<RealMatrix> qr;
};

Injection::Injection(const Series& series) {
  const Index terms = series.terms(series.longest_step());
  // Chebyshev points crowd at the ends, where a fit would otherwise stray between them.
  times_ = series.longest_step() / 2 *
           (1 - RealVector::LinSpaced(terms + terms / 2 + 20, 0, kPi).array().cos());
  scales_ = RealVector::NullaryExpr(terms, [&](Index n) { return std::pow(series.ratio(), n); });
  basis_.resize(times_.size(), terms);
  for (Index i = 0; i < times_.size(); ++i)
    basis_.row(i) = series.coefficients(times_[i], terms).cwiseProduct(scales_);
  // The cₙ are nearly dependent. Tikhonov's rows pick the small βₙ among those that fit.
  RealMatrix stacked(times_.size() + terms, terms);
  stacked << basis_, 1e-14 * basis_.lpNorm<Eigen::Infinity>() * RealMatrix::Identity(terms, terms);
  factors_ = std::make_shared<Factors>(Factors{Eigen::HouseholderQR<RealMatrix>(stacked)});
}

std::optional<Vector> Injection::fit(const Source& source, double start) const {
  constexpr double kTolerance = 2e-11;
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
  if (misfit > kTolerance * peak || beta.lpNorm<Eigen::Infinity>() > 100 * peak)
    return std::nullopt;
  return Vector(scales_.cwiseProduct(beta.col(0) + kI * beta.col(1)));
}

}  // namespace gyrowave::evolve

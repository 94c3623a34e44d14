#include "gyrowave/evolve/modal/mode_sum.hpp"

#include <limits>

namespace gyrowave::evolve {
namespace {

/// With Ω² = λ − γ²/4, these are exp(−γt/2) cos Ωt and exp(−γt/2) sin(Ωt)/Ω.
std::pair<double, double> damped_cosine_and_sine(double eigenvalue, double loss, double t) {
  const double square = eigenvalue - loss * loss / 4;
  const double omega = std::sqrt(std::abs(square));
  if (square < 0) {
    // Overdamped: the two decay rates γ/2 ± |Ω| are kept apart, so that nothing overflows.
    const double slow = std::exp(-eigenvalue / (loss / 2 + omega) * t);
    const double change = std::expm1(-2 * omega * t);
    return {slow * (1 + change / 2), -slow * change / (2 * omega)};
  }
  // Rounding Ωt to a double would make the phase jitter by 1e-7 at t = 1e9. The fused multiply-add
  // recovers what that rounding loses.
  const double angle = omega * t;
  const Complex turn = std::exp(-loss * t / 2) * phase(angle) * phase(std::fma(omega, t, -angle));
  return {turn.real(), omega > 0 ? turn.imag() / omega : t * turn.real()};
}

}  // namespace

ModeSum::ModeSum(const Domain& domain, WindowModes modes, std::span<const Complex> start)
    : tile_(domain.tile()),
      orbitals_(domain.orbitals()),
      loss_(domain.layout().damping().loss),
      eigenvalues_(modes.eigenvalues.cwiseMax(0)),
      errors_(std::move(modes.errors)),
      amplitudes_(std::move(modes.vectors)),
      start_(Matrix::Zero(size(), 2)) {
  const RealVector disorder = disorder_factors(domain);
  const Matrix wanted = disorder.cwiseInverse().asDiagonal() *
                        Eigen::Map<const Matrix>(start.data(), domain.local_size(), 2);
  // Close modes of different slices are not quite orthogonal, which a second pass makes up for.
  for (int pass = 0; pass < 2; ++pass) {
    Matrix change = amplitudes_.adjoint() * Matrix(wanted - amplitudes_ * start_);
    domain.comm().sum(std::span(change.data(), change.size()));
    start_ += change;
  }
  amplitudes_.array().colwise() *= disorder.cast<Complex>().array();
}

Matrix ModeSum::coefficients(const RealVector& times, bool rates) const {
  Matrix result(size(), times.size());
  for (Index j = 0; j < size(); ++j) {
    const Complex value = start_(j, 0);
    const Complex rate = start_(j, 1);
    const Complex of_cosine = rates ? rate : value;
    const Complex of_sine =
        rates ? -eigenvalues_[j] * value - loss_ / 2 * rate : rate + loss_ / 2 * value;
    for (Index i = 0; i < times.size(); ++i) {
      const auto [cosine, sine] = damped_cosine_and_sine(eigenvalues_[j], loss_, times[i]);
      result(j, i) = cosine * of_cosine + sine * of_sine;
    }
  }
  return result;
}

void ModeSum::state_at(double time, std::span<Complex> state) const {
  const RealVector times = RealVector::Constant(1, time);
  Matrix both(size(), 2);
  both << coefficients(times, false), coefficients(times, true);
  Eigen::Map<Matrix>(state.data(), amplitudes_.rows(), 2).noalias() = amplitudes_ * both;
}

Matrix ModeSum::values_of(const std::vector<Functional>& functionals) const {
  return Matrix::NullaryExpr(std::ssize(functionals), size(), [&](Index f, Index j) {
    return functionals[f](ConstView::packed(amplitudes_.col(j).data(), tile_, orbitals_));
  });
}

double ModeSum::phase_error(double time) const {
  constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
  double worst = 0;  // of Ω
  for (Index j = 0; j < size(); ++j) {
    const double square = std::abs(eigenvalues_[j] - loss_ * loss_ / 4);
    // This covers the rounding of Ω² and of its root too.
    const double error = errors_[j] + 2 * kEpsilon * (eigenvalues_[j] + loss_ * loss_ / 4);
    worst = std::max(worst, square > error ? error / (std::sqrt(square) + std::sqrt(square - error))
                                           : std::sqrt(2 * error));
  }
  return worst * time;
}

}  // namespace gyrowave::evolve

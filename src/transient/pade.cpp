#include "gyrowave/transient/pade.hpp"

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/core/dense.hpp"

namespace gyrowave::transient {
namespace {

/// The zeros of the numerator, of the degree m, in the Padé approximant of exp(u) whose denominator
/// has the degree n. They are ordered by their imaginary parts.
std::vector<Complex> pade_zeros(int m, int n) {
  std::vector<double> coefficients{1};
  for (int k = 0; k < m; ++k)
    coefficients.push_back(coefficients.back() * (m - k) / (m + n - k) / (k + 1));
  Matrix companion = Matrix::Zero(m, m);
  companion.bottomLeftCorner(m - 1, m - 1).setIdentity();
  for (int k = 0; k < m; ++k) companion(k, m - 1) = -coefficients[k] / coefficients[m];
  const Vector roots = eigenvalues_general(companion);
  std::vector<Complex> zeros(roots.begin(), roots.end());
  std::ranges::sort(zeros, {}, [](Complex z) { return z.imag(); });
  return zeros;
}

}  // namespace

PadeStep::PadeStep(Interval window, bool unitary)
    : length_(kPhaseAtEdge / (kPi * window.width())), carrier_(kTwoPi * window.middle()) {
  const int degree = unitary ? kStages : kStages - 1;
  const std::vector<Complex> zeros = pade_zeros(degree, kStages);
  const std::vector<Complex> mirrored = pade_zeros(kStages, degree);
  // Poles above and below the window alternate, so the states in between are like those at
  // intermediate times.
  for (const int i : {0, 5, 1, 4, 2, 3}) {
    const Complex pole = -std::conj(mirrored[i]);
    const Complex shift = carrier_ - kI * pole / length_;
    if (!unitary && i == 3) {
      stages_.push_back({shift, 0, kI * pole / length_});
      continue;
    }
    const Complex zero = zeros[unitary || i < 3 ? i : i - 1];
    stages_.push_back({shift, pole / zero, -kI * pole / zero * (pole - zero) / length_});
  }

  constexpr Index kFitted = Index{4} * kStages;
  detunings_ = ChebyshevNodes({-kPi * window.width(), kPi * window.width()}, kFitted).points;
  Matrix factors = Matrix::Ones(kFitted, kStages + 1);
  for (int j = 0; j < kStages; ++j) {
    const auto& [shift, keep, mix] = stages_[j];
    factors.col(j + 1) =
        factors.col(j).array() * (keep + mix * (detunings_.array() + (carrier_ - shift)).inverse());
  }
  const Svd parts = svd(factors);
  fit_ = parts.v_adjoint.adjoint() *
         Matrix(parts.sigma.cwiseInverse().asDiagonal() * parts.u.adjoint());

  constexpr Index kTerms = 11;  // which follow a drive within the window to 1e-8
  nodes_ = ChebyshevNodes({0, 1}, kTerms).points;
  powers_ =
      Matrix::NullaryExpr(kTerms, kTerms, [&](Index i, Index k) { return std::pow(nodes_[i], k); });
}

// The drive's envelope is a polynomial in the share s of the step, on which u acts as d/ds. So it
// is simply a further part of the state.
Vector PadeStep::drives(const evolve::Source& source, double start) const {
  const Vector samples = nodes_.unaryExpr([&](double share) {
    return source.drive(start, share * length_) * phase(-carrier_ * share * length_);
  });
  Vector polynomial = solve(powers_, samples);
  Vector values(kStages);
  for (int j = 0; j < kStages; ++j) {
    const auto& [shift, keep, mix] = stages_[j];
    // (ω̂ − shift) solved = polynomial, where ω̂ = ω₀ − (i/h) d/ds.
    Vector solved = Vector::Zero(polynomial.size() + 1);
    for (Index k = polynomial.size() - 1; k >= 0; --k)
      solved[k] = (polynomial[k] + kI * static_cast<double>(k + 1) / length_ * solved[k + 1]) /
                  (carrier_ - shift);
    values[j] = solved[0];
    polynomial = keep * polynomial + mix * solved.head(polynomial.size());
  }
  return values;
}

Vector PadeStep::weights_at(double offset, bool rate) const {
  const Vector wanted = detunings_.unaryExpr([&](double detuning) {
    return phase((carrier_ + detuning) * offset) * (rate ? kI * (carrier_ + detuning) : 1);
  });
  return fit_ * wanted;
}

}  // namespace gyrowave::transient

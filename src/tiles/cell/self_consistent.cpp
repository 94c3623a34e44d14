#include "gyrowave/tiles/cell/self_consistent.hpp"

#include <limits>

#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {
namespace {

/// The matrix 1 + Σ factorₜ(f) Kₜ − (shift + ω²) M, which is K(ω) − ω² M in other coordinates. Its
/// number of negative eigenvalues grows with ω, so the j-th mode lies where the j-th eigenvalue
/// passes through zero. That is found by Voss's safeguarded iteration.
class SelfConsistentModes {
 public:
  SelfConsistentModes(const InvertedPencil& pencil, std::vector<Matrix> of_terms,
                      const DispersionTerms& terms)
      : pencil_(pencil), of_terms_(std::move(of_terms)), terms_(terms) {}

  /// The modes first, …, first + count − 1.
  HermitianEigen find(Index first, Index count) const {
    constexpr int kMostSteps = 100;      // three or four are usual
    constexpr double kTolerance = 1e-6;  // of a step; the error that it leaves is about its square
    const double rounding = 1e-13 * pencil_.shift;
    HermitianEigen found{RealVector(count), Matrix(pencil_.matrix.rows(), count)};
    double level = 0;
    HermitianEigen frozen = eigh(matrix_at(level), first + count);
    for (Index band = 0; band < count; ++band) {
      Interval bracket{0, std::numeric_limits<double>::infinity()};
      for (int step = 0;; ++step) {
        if (step == kMostSteps) throw Error("a band of the dispersive crystal did not converge");
        (frozen.values[first + band] > 0 ? bracket.low : bracket.high) = level;
        const double next = rayleigh_functional(frozen.vectors.col(first + band));
        const double allowed = kTolerance * level + rounding;
        // Degenerate modes are taken from one matrix, and so are independent.
        if (std::abs(next - level) <= allowed || bracket.width() <= allowed) {
          found.values[band] = std::clamp(next, bracket.low, bracket.high);
          found.vectors.col(band) = frozen.vectors.col(first + band);
          break;
        }
        const bool helps =
            next < bracket.high && (next > bracket.low || (next == 0 && bracket.low == 0));
        level = helps ? next : bracket.middle();
        frozen = eigh(matrix_at(level), first + count);
      }
      if (band > 0) found.values[band] = std::max(found.values[band], found.values[band - 1]);
    }
    return found;
  }

 private:
  RealVector factors_at(double level) const { return terms_.factors(std::sqrt(level) / kTwoPi); }

  Matrix matrix_at(double level) const {
    const RealVector factors = factors_at(level);
    Matrix sum = -(pencil_.shift + level) * pencil_.matrix;
    sum.diagonal().array() += 1;
    for (Index t = 0; t < factors.size(); ++t) sum += factors[t] * of_terms_[t];
    return sum;
  }

  /// The ω² at which x†(K(ω) − ω² M) x vanishes; 0 if it is negative throughout.
  double rayleigh_functional(const Vector& x) const {
    const auto quotient = [&](const Matrix& matrix) { return x.dot(Vector(matrix * x)).real(); };
    const double mass = quotient(pencil_.matrix);
    const RealVector parts = RealVector::NullaryExpr(
        std::ssize(of_terms_), [&](Index t) { return quotient(of_terms_[t]); });
    const auto excess = [&](double level) {
      return (1 + factors_at(level).dot(parts)) / mass - pencil_.shift - level;
    };
    // The Illinois form of the regula falsi.
    double a = 0;
    double at_a = excess(a);
    if (at_a <= 0) return 0;
    double b = at_a;
    double at_b = excess(b);
    while (at_b > 0) at_b = excess(b *= 2);
    constexpr int kMostSteps = 100;
    for (int step = 0; step < kMostSteps && std::abs(at_b) > 1e-14 * (b + pencil_.shift); ++step) {
      const double c = (a * at_b - b * at_a) / (at_b - at_a);
      const double at_c = excess(c);
      if (at_c * at_b < 0) {
        a = b;
        at_a = at_b;
      } else {
        at_a /= 2;
      }
      b = c;
      at_b = at_c;
    }
    return b;
  }

  const InvertedPencil& pencil_;
  std::vector<Matrix> of_terms_;
  const DispersionTerms& terms_;
};

}  // namespace

HermitianEigen self_consistent_modes(const InvertedPencil& pencil, std::vector<Matrix> of_terms,
                                     const DispersionTerms& terms, Index first, Index count) {
  return SelfConsistentModes(pencil, std::move(of_terms), terms).find(first, count);
}

}  // namespace gyrowave::tiles

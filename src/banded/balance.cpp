#include "gyrowave/banded/balance.hpp"

#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

namespace {

/// A vector whose entry i has been multiplied by exp(logs[i]), and which was then normalised.
struct Weighted {
  Vector vector;
  /// The logarithm of the factor by which this may have raised the errors, relative to the largest
  /// entry.
  double magnification = 0;
};

/// Collective. It works with logarithms, so that nothing overflows. No entry of `logs` may be
/// positive.
Weighted weighted(const Partition& partition, const Vector& vector, const RealVector& logs) {
  const RealVector moduli = vector.cwiseAbs();
  const RealVector sizes = moduli.binaryExpr(logs, [](double modulus, double log) {
    return modulus > 0 ? std::log(modulus) + log : std::numeric_limits<double>::lowest();
  });
  const double largest = partition.comm.max(sizes.maxCoeff());
  Vector result = Vector::Zero(vector.size());
  for (Index i = 0; i < result.size(); ++i) {
    if (moduli[i] > 0) result[i] = vector[i] / moduli[i] * std::exp(sizes[i] - largest);
  }
  return {result / partition.norms(result)[0],
          std::log(partition.comm.max(moduli.maxCoeff())) - largest};
}

/// ln D for this rank's unknowns. The blocks are counted from the end at which D is largest, so
/// that no value is positive.
RealVector log_factors(const Balance& balance, Range mine, Index size) {
  const Index count = balance.rates.size();
  RealVector logs(mine.size());
  for (Index i = mine.begin; i < mine.end; ++i) {
    const double rate = balance.rates[i % count];
    const Index block = i / count - (rate > 0 ? size / count - 1 : 0);
    logs[i - mine.begin] = rate * static_cast<double>(block) + balance.offsets[i % count];
  }
  return logs;
}

/// Collective: one step of inverse iteration, x ← (A − shift)⁻¹ x, with the shift a small imaginary
/// offset away from the eigenvalue.
void solve_near(const Partition& partition, const BandOperator& a, Complex value, Vector& x) {
  // The offset acts as an error in the eigenvalue, so the smaller one is tried first. But for some
  // localised eigenvectors the pivots are as small as the offset. The factors then have the error
  // 1e-16 / offset, and the larger offset balances the two errors.
  constexpr Interval kOffsets{1e-11, 1e-8};
  std::optional<BandLu> lu(std::in_place, partition, a, value + kI * kOffsets.low);
  if (lu->growth() > 1 / kOffsets.high) lu.emplace(partition, a, value + kI * kOffsets.high);
  lu->solve(x.data());
}

}  // namespace

BandOperator Balance::applied(const BandOperator& a, double power) const {
  if (is_identity() || power == 0) return a;
  // This cap keeps a factor finite. Infinity times a zero entry of the band would be NaN.
  constexpr double kLargestExponent = 600;
  const Index count = rates.size();
  RealMatrix factors(2 * a.width + 1, count);
  for (Index p = 0; p < count; ++p) {
    for (Index j = 0; j <= 2 * a.width; ++j) {
      const Index column = p + j - a.width;
      const Index q = wrap(column, count);
      const Index hop = (column - q) / count;
      const double exponent = rates[p] * static_cast<double>(hop) + offsets[q] - offsets[p];
      factors(j, p) = std::exp(std::min(power * exponent, kLargestExponent));
    }
  }
  return {a.size, a.width, [a, factors](Index i, Complex* band) {
            a.row(i, band);
            const Index p = i % factors.cols();
            for (Index j = 0; j < factors.rows(); ++j) band[j] *= factors(j, p);
          }};
}

// The eigenvector is D v. But if v is localised where D is small, its tail is rounding noise where
// D is large, and that noise would swamp D v. The tail is then computed again by a step of inverse
// iteration from the reliable part of v, which gives even tiny entries to full relative accuracy.
// The step is taken in the basis D^power v. The power is 1 unless the result overflows; bisection
// then finds one at which the vector neither overflows nor underflows.
Vector Balance::restored(const Partition& partition, const BandOperator& a, Complex value,
                         const Vector& vector) const {
  if (is_identity()) return vector;
  // The most by which rescaling may magnify the eigensolver's rounding noise, and the much smaller
  // error of a recomputed tail.
  constexpr double kNoiseMargin = 1e4;
  constexpr double kTailMargin = 1e12;
  // Entries above this fraction of the largest one are safely above the noise.
  constexpr double kReliableShare = 1e-8;
  // A vector with a residual below this is accurate enough as it is.
  constexpr double kSmallResidual = 1e-10;
  constexpr int kMostBisections = 40;  // a safe limit: it fixes the power to 1e-12

  const RealVector logs = log_factors(*this, partition.mine, a.size);
  Weighted direct = weighted(partition, vector, logs);
  if (direct.magnification <= std::log(kNoiseMargin)) return std::move(direct.vector);
  // Some solvers give accurate tails in the first place.
  if (partition.norms(partition.multiply(a, direct.vector) - value * direct.vector)[0] <=
      kSmallResidual)
    return std::move(direct.vector);

  const double least = kReliableShare * partition.comm.max(vector.cwiseAbs().maxCoeff());
  const Vector reliable = (vector.array().abs() < least).select(Complex(0), vector);
  Interval powers{0, 1};
  for (int step = 0; step < kMostBisections; ++step) {
    const double power = step == 0 ? 1 : powers.middle();
    Vector x = weighted(partition, reliable, power * logs).vector;
    solve_near(partition, applied(a, 1 - power), value, x);
    if (partition.comm.max(x.cwiseAbs().allFinite() ? 0 : 1) > 0) {
      powers.high = power;
      continue;
    }
    Weighted result = weighted(partition, x, (1 - power) * logs);
    if (result.magnification <= std::log(kTailMargin)) return std::move(result.vector);
    powers.low = power;
  }
  throw Error("an eigenvector of the non-Hermitian matrix overflows");
}

}  // namespace gyrowave::banded

#include "gyrowave/banded/balance.hpp"

#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

namespace {

/// A vector multiplied by exp(logs), with unit norm.
struct Weighted {
  Vector vector;
  /// The logarithm of how much this has magnified errors that were relative to the largest entry.
  double magnification = 0;
};

/// Collective. No entry of `logs` is positive.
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

/// ln D of this rank's unknowns, with the constants such that none is positive.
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

/// Collective: x ← (A − shift)⁻¹ x, with the shift as near to the eigenvalue as is safe.
void solve_near(const Partition& partition, const BandOperator& a, Complex value, Vector& x) {
  // The offset is an error in the vector's eigenvalue. Where the pivots vanish with it, as for some
  // edge modes, the factors' error is 1e-16 over it, and the larger offset is best.
  constexpr Interval kOffsets{1e-11, 1e-8};
  std::optional<BandLu> lu(std::in_place, partition, a, value + kI * kOffsets.low);
  if (lu->growth() > 1 / kOffsets.high) lu.emplace(partition, a, value + kI * kOffsets.high);
  lu->solve(x.data());
}

}  // namespace

BandOperator Balance::applied(const BandOperator& a, double power) const {
  if (is_identity() || power == 0) return a;
  // It keeps the factors finite at places of the band whose entries are zero.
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
  // How much the solver's noise may be magnified, and how much what a recomputed tail leaves out.
  constexpr double kNoiseMargin = 1e4;
  constexpr double kTailMargin = 1e12;
  constexpr double kReliableShare = 1e-8;  // of the largest entry
  constexpr double kSmallResidual = 1e-10;
  constexpr int kMostBisections = 40;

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

#include "gyrowave/banded/refine.hpp"

#include <utility>
#include "gyrowave/banded/band_lu.hpp"

namespace gyrowave::banded {

namespace {

constexpr double kNoBound = std::numeric_limits<double>::infinity();

/// Newton's step −p/p′ for p(z) = det(A − z), with the derivative taken over the distance h.
Complex determinant_step(const BandOperator& a, Complex z, double h) {
  const Partition whole = Partition::whole(a.size);
  return h / (1.0 - BandLu(whole, a, z + h).determinant_over(BandLu(whole, a, z)));
}

/// The Newton steps that may be spent: roughly five times the dense solver's time, or
/// some seconds if that is more. The second limit ends an iteration that rounding keeps from
/// settling.
Index affordable_steps(const BandOperator& a) {
  const auto n = static_cast<double>(a.size);
  const auto w = static_cast<double>(a.width);
  const double nanoseconds = std::max(30 * n * n * n, 5e9);
  return std::lround(std::min(nanoseconds / (n * (3 * w * w + 40)), n * (60 + n / 4)));
}

/// Moves the chosen values to zeros of the determinant. Each takes Newton's step for the
/// determinant with all the others divided out, so that no two reach the same simple zero. False
/// if they do not settle.
bool move_to_zeros(const BandOperator& a, std::vector<Index> moving, Vector& values) {
  // A value has settled when its step is rounding, or is small and has stopped shrinking.
  constexpr double kRoundingStep = 1e-14;
  constexpr double kSmallStep = 1e-9;
  // The derivative is taken over a thousandth of the last step, within these limits.
  constexpr Interval kDifference{1e-13, 1e-7};
  // This parts equal values, and takes real ones off the axis, which Newton's method never leaves.
  values(moving) += kDifference.high * random_entries({0, std::ssize(moving)}, {0, 1});
  RealVector last = RealVector::Ones(values.size());
  for (Index left = affordable_steps(a); !moving.empty() && left > 0;) {
    left -= std::ssize(moving);
    std::erase_if(moving, [&](Index i) {
      const Complex newton = determinant_step(
          a, values[i], std::clamp(1e-3 * last[i], kDifference.low, kDifference.high));
      Complex others = 0;
      for (const Complex other : values) {
        const Complex apart = values[i] - other;
        if (apart != 0.0) others += std::conj(apart) / Eigen::numext::abs2(apart);
      }
      const Complex step = newton / (1.0 + newton * others);
      const double size = std::abs(step);
      if (!std::isfinite(size)) return true;
      values[i] += step;
      const double before = std::exchange(last[i], size);
      return size < kRoundingStep || (size < kSmallStep && size > before);
    });
  }
  return moving.empty();
}

/// `count` eigenvectors of an eigenvalue, or fewer if there seem to be no more. They are columns of
/// (A − shift)⁻¹, which unlike a converged inverse iteration has even its tiny entries to full
/// relative accuracy. The columns are chosen by their diagonal entries, which no diagonal
/// similarity changes, among those in the middle and at both ends.
Matrix resolvent_columns(const BandOperator& a, Complex shift, Index count) {
  const BandLu lu(Partition::whole(a.size), a, shift);
  std::vector<Index> places;
  const Index run = std::min(a.width + count, a.size / 3);
  for (const Index first : {Index{0}, (a.size - run) / 2, a.size - run}) {
    for (Index i = first; i < first + run; ++i) places.push_back(i);
  }
  Matrix columns = Matrix::Zero(a.size, std::ssize(places));
  for (Index j = 0; j < columns.cols(); ++j) {
    columns(places[j], j) = 1;
    lu.solve(columns.col(j).data());
  }
  Matrix chosen(a.size, 0);
  while (chosen.cols() < std::min(count, columns.cols())) {
    Index best = 0;
    Matrix(columns(places, Eigen::indexing::all)).diagonal().cwiseAbs().maxCoeff(&best);
    const Vector pivot = columns.col(best) / columns(places[best], best);
    append_columns(chosen, pivot.stableNormalized());
    if (chosen.cols() < count) columns -= pivot * Matrix(columns.row(places[best]));
  }
  return chosen;
}

/// The largest Σ |y| |A x − λ x| of the columns: what the residual can move the eigenvalue by, in
/// whichever diagonal basis makes that least. The residual's own rounding is included.
double weighted_residual(const BandOperator& a, Complex value, const Matrix& x, const Matrix& y) {
  const Partition whole = Partition::whole(a.size);
  const BandOperator moduli{a.size, a.width, [&](Index i, Complex* band) {
                              a.row(i, band);
                              for (Index j = 0; j <= 2 * a.width; ++j)
                                band[j] = std::abs(band[j].real()) + std::abs(band[j].imag());
                            }};
  const RealMatrix residuals =
      (whole.multiply(a, x) - value * x).cwiseAbs() +
      std::numeric_limits<double>::epsilon() * whole.multiply(moduli, x.cwiseAbs()).real();
  const double sum = (y.cwiseAbs().transpose() * residuals).maxCoeff<Eigen::PropagateNaN>();
  if (std::isnan(sum)) return kNoBound;
  return sum;
}

struct RefinedLevel {
  Matrix right;
  Matrix left;
  double error = kNoBound;
};

RefinedLevel level_at(const BandOperator& a, const BandOperator& adjoint, Complex value,
                      Index count) {
  RefinedLevel best;
  // The shift's offset limits the accuracy, but an edge mode's pivots vanish without enough of it.
  for (const double offset : {1e-13, 1e-10}) {
    if (best.error < 10 * offset) break;
    const Matrix right = resolvent_columns(a, value + kI * offset, count);
    Matrix left = resolvent_columns(adjoint, std::conj(value + kI * offset), count);
    if (right.cols() < count || left.cols() < count) break;
    const std::optional<Matrix> inverse = inverse_of(right.adjoint() * left);
    if (!inverse) continue;
    left *= *inverse;
    const double error = first_order_bound(
        a.size, std::max(weighted_residual(a, value, right, left),
                         weighted_residual(adjoint, std::conj(value), left, right)));
    if (error < best.error) best = {right, left, error};
  }
  return best;
}

}  // namespace

void refine_spectrum(const BandOperator& a, const BandOperator& adjoint, std::vector<Index> poor,
                     GeneralEigen& pairs, Sensitivity& sensitivity) {
  constexpr double kSameLevel = 1e-11;  // above the error with which the zeros are found
  constexpr double kWorthwhileGain = 10;
  if (poor.empty()) return;
  const BandOperator plain = a.stored();
  const BandOperator plain_adjoint = adjoint.stored();
  GeneralEigen better = pairs;
  if (!move_to_zeros(plain, poor, better.values)) return;

  Sensitivity improved = sensitivity;
  const double goal = std::min(sensitivity.errors.maxCoeff(), 1.0) / kWorthwhileGain;
  while (!poor.empty()) {
    const Complex value = better.values[poor.back()];
    const auto is_same = [&](Index i) { return std::abs(better.values[i] - value) < kSameLevel; };
    std::vector<Index> members;
    std::ranges::copy_if(poor, std::back_inserter(members), is_same);
    std::erase_if(poor, is_same);
    const RefinedLevel level = level_at(plain, plain_adjoint, value, std::ssize(members));
    if (level.error > goal) return;
    better.values(members).setConstant(value);
    better.vectors(Eigen::indexing::all, members) = level.right;
    improved.left(Eigen::indexing::all, members) = level.left;
    improved.errors(members).setConstant(level.error);
  }
  pairs = std::move(better);
  sensitivity = std::move(improved);
}

}  // namespace gyrowave::banded

#include "gyrowave/banded/refine.hpp"

#include <array>
#include <utility>
#include "gyrowave/banded/band_lu.hpp"

namespace gyrowave::banded {

namespace {

constexpr double kNoBound = std::numeric_limits<double>::infinity();

/// Newton's step −p/p′ for p(z) = det(A − z), with p′ from a finite difference of step h.
Complex determinant_step(const BandOperator& a, Complex z, double h) {
  const Partition whole = Partition::whole(a.size);
  return h / (1.0 - BandLu(whole, a, z + h).determinant_over(BandLu(whole, a, z)));
}

/// How many Newton steps may be spent on all the eigenvalues together.
Index affordable_steps(const BandOperator& a) {
  // The time allowed, in nanoseconds: roughly five times the dense solver's, or five seconds if
  // that is more.
  constexpr double kTimePerCube = 30;
  constexpr double kLeastTime = 5e9;
  // A step factors the matrix twice. For each row that takes about 3 w² + 40 nanoseconds.
  constexpr double kStepTimePerSquare = 3;
  constexpr double kStepOverhead = 40;
  // Rounding may keep the iteration from settling, so it also ends after 60 + n/4 steps for each
  // row of the matrix.
  constexpr double kLeastSweeps = 60;
  constexpr double kSweepsPerRow = 0.25;
  const auto n = static_cast<double>(a.size);
  const auto w = static_cast<double>(a.width);
  const double nanoseconds = std::max(kTimePerCube * n * n * n, kLeastTime);
  return std::lround(std::min(nanoseconds / (n * (kStepTimePerSquare * w * w + kStepOverhead)),
                              n * (kLeastSweeps + kSweepsPerRow * n)));
}

/// The Ehrlich-Aberth iteration, which moves the chosen values to zeros of the determinant. Each
/// value takes Newton's step for det(A − z) / Π (z − other value), so that no two converge to the
/// same simple zero. False if they do not settle.
bool move_to_zeros(const BandOperator& a, std::vector<Index> moving, Vector& values) {
  // A value has settled when its step is at the rounding level, or is small and has stopped
  // shrinking.
  constexpr double kRoundingStep = 1e-14;
  constexpr double kSmallStep = 1e-9;
  // The finite difference spans a small fraction of the last step. Its limits keep it above the
  // rounding error, and short enough to give a derivative.
  constexpr double kShareOfStep = 1e-3;
  constexpr Interval kDifference{1e-13, 1e-7};
  // A small random shift separates equal values. It also takes real values off the real axis, which
  // Newton's method would never leave if the matrix is real.
  values(moving) += kDifference.high * random_entries({0, std::ssize(moving)}, {0, 1});
  RealVector last = RealVector::Ones(values.size());
  for (Index left = affordable_steps(a); !moving.empty() && left > 0;) {
    left -= std::ssize(moving);
    std::erase_if(moving, [&](Index i) {
      const Complex newton = determinant_step(
          a, values[i], std::clamp(kShareOfStep * last[i], kDifference.low, kDifference.high));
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

/// `count` eigenvectors of the eigenvalue next to the shift, or fewer if there seem to be no more.
/// They are columns of the resolvent (A − shift)⁻¹, in which even tiny entries have full relative
/// accuracy; converged inverse iteration would not give that.
///
/// The candidates are the columns at both ends and in the middle. Those with the largest diagonal
/// entries are taken, since no diagonal similarity changes these entries.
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

/// A first-order bound on the eigenvalue's error: Σᵢ |yᵢ| |A x − λ x|ᵢ, at its largest over the
/// right vectors x and the left vectors y. It equals ‖y‖ ‖A x − λ x‖ in the best possible balance.
/// The rounding error of the residual itself is included.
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

/// The eigenvectors of one eigenvalue, which may be degenerate, and a bound on its error.
struct RefinedLevel {
  Matrix right;
  Matrix left;
  double error = kNoBound;
};

RefinedLevel level_at(const BandOperator& a, const BandOperator& adjoint, Complex value,
                      Index count) {
  RefinedLevel best;
  // The shift's offset from the eigenvalue limits the accuracy, so the smaller one is tried first.
  // But for a vector that is localised at one end the pivots then nearly vanish, and the larger
  // offset is better.
  constexpr std::array<double, 2> kOffsets{1e-13, 1e-10};
  constexpr double kBestErrorPerOffset = 10;  // an offset cannot improve on an error this small
  for (const double offset : kOffsets) {
    if (best.error < kBestErrorPerOffset * offset) break;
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

void refine_spectrum(const BandOperator& a, const BandOperator& adjoint,
                     std::vector<Index> inaccurate, GeneralEigen& pairs, Sensitivity& sensitivity) {
  // Zeros that are closer than this form one degenerate level. It exceeds their numerical error.
  constexpr double kSameLevel = 1e-11;
  // The new pairs are kept only if they lower the largest error bound by this factor.
  constexpr double kWorthwhileGain = 10;
  if (inaccurate.empty()) return;
  const BandOperator plain = a.stored();
  const BandOperator plain_adjoint = adjoint.stored();
  GeneralEigen better = pairs;
  if (!move_to_zeros(plain, inaccurate, better.values)) return;

  Sensitivity improved = sensitivity;
  const double goal = std::min(sensitivity.errors.maxCoeff(), 1.0) / kWorthwhileGain;
  while (!inaccurate.empty()) {
    const Complex value = better.values[inaccurate.back()];
    const auto is_same = [&](Index i) { return std::abs(better.values[i] - value) < kSameLevel; };
    std::vector<Index> members;
    std::ranges::copy_if(inaccurate, std::back_inserter(members), is_same);
    std::erase_if(inaccurate, is_same);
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

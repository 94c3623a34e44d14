#include "gyrowave/strip/lattice/decay_rate.hpp"

#include <algorithm>
#include <optional>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/lapack.hpp"

namespace gyrowave::strip {

namespace {

/// The mean of |eigenvalue|² over the bands at the wave numbers ky − i × rate. It is convex in the
/// rate.
double band_spread(const RowBlocks& blocks, double rate) {
  constexpr Index kSamplesPerHop = 16;  // longer hoppings make the bands vary faster with ky
  const Index samples = kSamplesPerHop * (blocks.rbegin()->first + 1);
  double sum = 0;
  for (Index j = 0; j < samples; ++j) {
    const double ky = kTwoPi * (static_cast<double>(j) + 0.5) / static_cast<double>(samples);
    Matrix bloch = Matrix::Zero(blocks.at(0).rows(), blocks.at(0).cols());
    for (const auto& [n, block] : blocks)
      bloch += std::exp(static_cast<double>(n) * Complex(rate, ky)) * block;
    sum += eigenvalues_general(bloch).squaredNorm();
  }
  return sum / static_cast<double>(samples);
}

/// The eigenvalues of a strip of a few rows, which are well conditioned.
Vector narrow_spectrum(const RowBlocks& blocks, Index rows) {
  const Index count = blocks.at(0).rows();
  Matrix strip = Matrix::Zero(rows * count, rows * count);
  for (const auto& [n, block] : blocks) {
    for (Index row = std::max<Index>(-n, 0); row < std::min(rows, rows - n); ++row)
      strip.block(row * count, (row + n) * count, count, count) = block;
  }
  return eigenvalues_general(strip);
}

/// The range of rates for which an eigenvalue is well conditioned. Its ends are ln |β| for the two
/// middle roots β, by modulus, of det(Σ βⁿ Nₙ − value) = 0. They coincide if the value lies in the
/// continuum of a strip with walls. Empty on a flat band.
std::optional<Interval> middle_roots(const RowBlocks& blocks, Complex value) {
  const Index count = blocks.at(0).rows();
  const Index range = blocks.rbegin()->first;
  const Index size = 2 * range * count;
  // The roots are the generalised eigenvalues of the companion pencil a − β b. Each matrix has a
  // spare column, since OpenBLAS may read just past the end.
  Matrix a = Matrix::Zero(size, size + 1);
  Matrix b = Matrix::Identity(size, size + 1);
  a.block(0, count, size - count, size - count).setIdentity();
  b.block(size - count, size - count, count, count) = blocks.at(range);
  for (const auto& [n, block] : blocks) {
    if (n < range) a.block(size - count, (n + range) * count, count, count) = -block;
  }
  a.block(size - count, range * count, count, count).diagonal().array() += value;
  Vector above(size);
  Vector below(size);
  const lapack_int order = lapack_size(size);
  if (LAPACKE_zggev(LAPACK_COL_MAJOR, 'N', 'N', order, a.data(), order, b.data(), order,
                    above.data(), below.data(), nullptr, 1, nullptr, 1) != 0)
    return std::nullopt;
  RealVector logs = (above.array().abs() / below.array().abs()).log();
  if (logs.hasNaN()) return std::nullopt;
  std::sort(logs.begin(), logs.end());
  return Interval{logs[size / 2 - 1], logs[size / 2]};
}

}  // namespace

double least_spread_rate(RowBlocks blocks, Index rows) {
  // An error of this size in the rate costs a factor of e in the condition numbers.
  const double accuracy = 1 / static_cast<double>(rows);
  blocks[0].diagonal().array() -= blocks[0].diagonal().mean();
  const auto spread = [&](double rate) { return band_spread(blocks, rate); };
  constexpr double kRounding = 1e-14;  // a smaller relative gain than this is no gain
  const double unbalanced = (1 - kRounding) * spread(0);
  const double most =
      kStrongestBalance / static_cast<double>(std::max<Index>(blocks.rbegin()->first, 1));
  // The spread is convex, so a ternary search on the side where it falls finds its minimum.
  for (const double way : {1.0, -1.0}) {
    if (spread(2 * way * accuracy) >= unbalanced) continue;
    Interval around{0, most};
    while (around.width() > accuracy) {
      const double third = around.width() / 3;
      if (spread(way * (around.low + third)) <= spread(way * (around.high - third))) {
        around.high -= third;
      } else {
        around.low += third;
      }
    }
    return way * around.middle();
  }
  return 0;
}

double window_rate(RowBlocks blocks, double overall, Interval window) {
  // A narrow strip shows where in the complex plane the window's eigenvalues lie.
  constexpr Index kRowsPerHop = 16;
  constexpr Index kLargestNarrowStrip = 400;  // unknowns, which take a fraction of a second
  const Index range = blocks.rbegin()->first;
  const Index rows = kRowsPerHop * (range + 1);
  if (range == 0 || rows * blocks.at(0).rows() > kLargestNarrowStrip) return overall;

  const double origin = blocks[0].diagonal().real().mean();
  blocks[0].diagonal().array() -= origin;
  double unit = 0;
  for (auto& [n, block] : blocks) {
    block *= std::exp(overall * static_cast<double>(n));
    unit = std::max(unit, block.norm());
  }
  if (unit == 0) return overall;
  for (auto& [n, block] : blocks) block /= unit;
  const Interval real{(window.low - origin) / unit, (window.high - origin) / unit};

  // The window may fall between the narrow strip's eigenvalues. So the nearest ones are used, with
  // their real parts moved into the window.
  const Vector values = narrow_spectrum(blocks, rows);
  const RealVector inside = values.real().cwiseMax(real.low).cwiseMin(real.high);
  const RealVector distances = (inside - values.real()).cwiseAbs();
  constexpr double kNearFactor = 2;  // so that the neighbours on both sides usually count
  const double near = kNearFactor * distances.minCoeff();
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  Interval common{-kInfinity, kInfinity};
  for (Index i = 0; i < values.size(); ++i) {
    if (distances[i] > near) continue;
    if (const auto roots = middle_roots(blocks, {inside[i], values[i].imag()}))
      common = {std::max(common.low, roots->low), std::min(common.high, roots->high)};
  }
  // If no rate suits them all, the interval is reversed, and its middle is the best compromise.
  const double rate = overall + common.middle();
  return std::abs(rate) * static_cast<double>(range) <= kStrongestBalance ? rate : overall;
}

}  // namespace gyrowave::strip

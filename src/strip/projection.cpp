#include "gyrowave/strip/projection.hpp"

namespace gyrowave::strip {

namespace {

constexpr Index kAcross = 48;

/// A row a wave number across the strip, a column a band.
RealMatrix sample_across(const model::BulkSolver& bulk, double kx) {
  RealMatrix frequencies(kAcross, bulk.bands());
  for (Index j = 0; j < kAcross; ++j)
    frequencies.row(j) = bulk.frequencies({kx / kTwoPi, static_cast<double>(j) / kAcross});
  return frequencies;
}

/// The least value of a periodic function, by golden sections around each least sample.
double least_value(const std::function<double(double)>& f, const RealVector& samples) {
  double least = samples.minCoeff();
  for (Index j = 0; j < kAcross; ++j) {
    if (samples[j] > samples[wrap(j - 1, kAcross)] || samples[j] >= samples[wrap(j + 1, kAcross)])
      continue;
    Interval around{static_cast<double>(j - 1) / kAcross, static_cast<double>(j + 1) / kAcross};
    while (around.width() > 1e-7) {
      const double step = around.width() / std::numbers::phi;
      const double left = f(around.high - step);
      const double right = f(around.low + step);
      around = left < right ? Interval{around.low, around.low + step}
                            : Interval{around.high - step, around.high};
      least = std::min({least, left, right});
    }
  }
  return least;
}

}  // namespace

std::vector<Interval> projected_bands(const model::LatticeModel& model, double kx, bool polish) {
  const model::BulkSolver bulk(model);
  const RealMatrix samples = sample_across(bulk, kx);
  std::vector<Interval> ranges;
  for (Index n = 0; n < samples.cols(); ++n) {
    const auto end = [&](double sign) {
      const auto f = [&](double ky) { return sign * bulk.frequencies({kx / kTwoPi, ky})[n]; };
      return sign *
             (polish ? least_value(f, sign * samples.col(n)) : (sign * samples.col(n)).minCoeff());
    };
    ranges.push_back({end(1), end(-1)});
  }
  return ranges;
}

double bulk_modes_in(const Geometry& geometry, double kx, Interval window) {
  const RealMatrix samples = sample_across(model::BulkSolver(geometry.model()), kx);
  double share = 0;
  for (Index n = 0; n < samples.cols(); ++n) {
    for (Index j = 0; j < kAcross; ++j) {
      const auto [low, high] = std::minmax(samples(j, n), samples(wrap(j + 1, kAcross), n));
      share += std::max(std::min(high + 1e-12, window.high) - std::max(low, window.low), 0.0) /
               (high + 1e-12 - low) / kAcross;
    }
  }
  return share * static_cast<double>(geometry.rows().size());
}

}  // namespace gyrowave::strip

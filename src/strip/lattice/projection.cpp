#include "gyrowave/strip/lattice/projection.hpp"

namespace gyrowave::strip {

namespace {

/// The number of wave numbers sampled across the strip: enough to bracket the extrema of a band.
constexpr Index kSamplesAcross = 48;

std::function<RealVector(double)> frequencies_across(const zone::BlochSolver& bulk,
                                                     const Lattice& cell, double kx) {
  return [&bulk, &cell, kx](double across) {
    return bulk.frequencies(bulk.lattice().vectors().transpose() *
                            cell.wave_vector({kx / kTwoPi, across}) / kTwoPi);
  };
}

/// The frequencies, with a row for each wave number across the strip and a column for each band.
RealMatrix sample_across(const std::function<RealVector(double)>& frequencies, Index count) {
  RealMatrix samples;
  for (Index j = 0; j < count; ++j) {
    const RealVector found = frequencies(static_cast<double>(j) / static_cast<double>(count));
    if (j == 0) samples.resize(count, found.size());
    samples.row(j) = found;
  }
  return samples;
}

/// The minimum of a periodic function, by a golden-section search around each local minimum of its
/// samples.
double least_value(const std::function<double(double)>& f, const RealVector& samples) {
  // The error of a smooth minimum is of the order of this squared, near the rounding level.
  constexpr double kFinalWidth = 1e-7;
  const Index count = samples.size();
  double least = samples.minCoeff();
  for (Index j = 0; j < count; ++j) {
    if (samples[j] > samples[wrap(j - 1, count)] || samples[j] >= samples[wrap(j + 1, count)])
      continue;
    Interval around{static_cast<double>(j - 1) / static_cast<double>(count),
                    static_cast<double>(j + 1) / static_cast<double>(count)};
    while (around.width() > kFinalWidth) {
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

std::vector<Interval> projected_bands(const zone::BlochSolver& bulk, const Lattice& cell, double kx,
                                      bool polish) {
  return projected_bands(frequencies_across(bulk, cell, kx), polish);
}

std::vector<Interval> projected_bands(const std::function<RealVector(double)>& frequencies,
                                      bool polish) {
  const RealMatrix samples = sample_across(frequencies, kSamplesAcross);
  std::vector<Interval> ranges;
  for (Index n = 0; n < samples.cols(); ++n) {
    const auto end = [&](double sign) {
      const auto f = [&](double ky) { return sign * frequencies(ky)[n]; };
      return sign *
             (polish ? least_value(f, sign * samples.col(n)) : (sign * samples.col(n)).minCoeff());
    };
    ranges.push_back({end(1), end(-1)});
  }
  return ranges;
}

std::vector<Interval> outlined_bands(const std::function<RealVector(double)>& frequencies) {
  const RealMatrix samples = sample_across(frequencies, kSamplesAcross / 2);
  const auto least = [](const RealVector& values) {
    Index at = 0;
    const double middle = values.minCoeff(&at);
    const double before = values[wrap(at - 1, values.size())];
    const double after = values[wrap(at + 1, values.size())];
    const double curvature = before + after - 2 * middle;
    return curvature > 0 ? middle - std::pow(after - before, 2) / (8 * curvature) : middle;
  };
  std::vector<Interval> ranges(samples.cols());
  for (Index n = 0; n < samples.cols(); ++n)
    ranges[n] = {least(samples.col(n)), -least(-samples.col(n))};
  return ranges;
}

double bulk_modes_per_row(const model::LatticeModel& model, double kx, Interval window) {
  const model::BulkSolver bulk(model);
  const RealMatrix samples =
      sample_across(frequencies_across(bulk, model.lattice, kx), kSamplesAcross);
  const Index count = samples.rows();
  double share = 0;
  for (Index n = 0; n < samples.cols(); ++n) {
    for (Index j = 0; j < count; ++j) {
      const auto [low, high] = std::minmax(samples(j, n), samples(wrap(j + 1, count), n));
      const double inside = std::min(high, window.high) - std::max(low, window.low);
      if (inside >= 0)
        share += (high > low ? inside / (high - low) : 1) / static_cast<double>(count);
    }
  }
  return share;
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/maxwell/bulk.hpp"

#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/maxwell/convergence.hpp"
#include "gyrowave/strip/modes/widening.hpp"

namespace gyrowave::strip {
namespace {

/// The lowest `count` frequencies.
std::function<RealVector(double)> lowest_of(std::function<RealVector(double)> all, Index count) {
  return
      [all = std::move(all), count](double turns) -> RealVector { return all(turns).head(count); };
}

BulkRow rough_row(const Plan& plan, Interval frequencies) {
  constexpr double kTolerance = 5e-4;
  return {plan.widened(Widths::kFirst),
          std::make_shared<TileSet>(frequencies, kTolerance, usual_degree(kTolerance))};
}

/// A row of the plan's first crystal, on tiles that hold its lowest `count` bands. Raises `count`
/// to include all the bands that reach below `highest`.
BulkRow row_for_bands(const Plan& plan, double highest, Index& count) {
  constexpr double kMargin = 1.05;  // for what the few wave vectors below miss
  for (double top = 1.5 * std::max(highest, 0.3 / std::sqrt(plan.lattice.area()));;) {
    BulkRow row = rough_row(plan, {0, top});
    std::vector<RealVector> samples;
    for (const double kx : {0.0, 2 * kPi / 3, kPi}) {
      const auto frequencies = row.crystal_frequencies(kx);
      for (const double turns : {0.0, 1 / 3.0, 0.5, 2 / 3.0}) {
        samples.push_back(frequencies(turns));
        count = std::max(count, (samples.back().array() < kMargin * highest).count());
      }
    }
    double needed = 0;
    for (const RealVector& sample : samples)
      needed = std::max(needed, count <= sample.size() ? sample[count - 1] : 2 * top);
    if (needed <= top) return row;
    top = kMargin * std::min(needed, 2 * top);
  }
}

/// Collective: the ranges of one crystal's bands at each kx.
std::vector<std::vector<Interval>> ranges_of(const parallel::Communicator& comm, const Plan& plan,
                                             const RealVector& kx, Interval window) {
  Index count = 1 + std::max<Index>(4, 2 * std::ssize(plan.layers[0].crystal.rods));
  std::optional<BulkRow> row;
  comm.agree([&] {
    row = plan.has_lowest_band() ? row_for_bands(plan, window.high, count)
                                 : rough_row(plan, plan.widened_window(window, 0.1 * window.high));
  });
  std::vector<std::vector<Interval>> ranges = comm.map(kx.size(), [&](Index i) {
    const auto all = row->crystal_frequencies(kx[i]);
    return outlined_bands(plan.has_lowest_band() ? lowest_of(all, count) : all);
  });
  for (auto band = std::ssize(ranges[0]) - 1; band >= 0 && !plan.has_lowest_band(); --band) {
    bool is_seen = false;
    for (std::vector<Interval>& bands : ranges) {
      bands[band] = {std::clamp(bands[band].low, window.low, window.high),
                     std::clamp(bands[band].high, window.low, window.high)};
      is_seen = is_seen || bands[band].width() > 0;
    }
    // One band stays in any case, so that the array is not empty.
    for (std::vector<Interval>& bands : ranges) {
      if (!is_seen && bands.size() > 1) bands.erase(bands.begin() + band);
    }
  }
  return ranges;
}

}  // namespace

BulkRanges bulk_ranges(const parallel::Communicator& comm, const Plan& plan, Interval window) {
  constexpr Index kPoints = 49;  // enough for a smooth outline
  BulkRanges bulk{RealVector::LinSpaced(kPoints, -kPi, kPi), {}};
  bulk.bands.resize(kPoints);
  for (const Layer& layer : plan.layers) {
    const Plan alone{plan.lattice, {layer}, layer.crystal.lattice.spacing(1) / 2};
    const std::vector<std::vector<Interval>> found = ranges_of(comm, alone, bulk.kx, window);
    for (Index i = 0; i < kPoints; ++i)
      bulk.bands[i].insert(bulk.bands[i].end(), found[i].begin(), found[i].end());
  }
  return bulk;
}

std::vector<Mode> half_plane_modes(const TileStrip& strip, double kx, Interval window,
                                   ProfileRule rule) {
  constexpr double kMargin = 1e-8;  // from a band; nearer modes decay too slowly to be found
  const TileStrip wide = strip.with(strip.plan().widened(Widths::kForCounting));
  const auto frequencies = wide.crystal_frequencies(kx);
  const auto below = std::ranges::count_if(projected_bands(frequencies, false),
                                           [&](Interval band) { return band.low < window.high; });
  std::vector<Interval> bands = projected_bands(lowest_of(frequencies, below + 1), true);
  for (Interval& band : bands) band = {band.low - kMargin, band.high + kMargin};
  const auto strip_of = [&](Index half_width) {
    return std::make_shared<TileStrip>(strip.with(strip.plan().widened(half_width)));
  };
  std::vector<Mode> all;
  for (const Interval gap : gaps_between(bands, window)) {
    const Index expected = count_in(wide.problem(parallel::Communicator::self(), kx),
                                    {to_eigenvalue(gap.low), to_eigenvalue(gap.high)});
    if (expected > 0)
      std::ranges::move(half_plane_modes_in(strip_of, kx, gap, expected, rule),
                        std::back_inserter(all));
  }
  return all;
}

}  // namespace gyrowave::strip

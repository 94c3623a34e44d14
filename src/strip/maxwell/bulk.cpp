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

/// A strip of the plan's first crystal, on tiles that hold its lowest `count` bands. Raises `count`
/// to include all the bands that reach below `highest`.
TileStrip strip_for_bands(const Plan& plan, double highest, Index& count) {
  constexpr double kTolerance = 3e-4;
  constexpr double kMargin = 1.05;  // for what the few wave vectors below miss
  for (double top = 1.5 * std::max(highest, 0.3 / std::sqrt(plan.lattice.area()));;) {
    TileStrip strip(
        plan.widened(Widths::kFirst),
        std::make_shared<TileSet>(Interval{0, top}, kTolerance, usual_degree(kTolerance)));
    std::vector<RealVector> samples;
    for (const double kx : {0.0, 2 * kPi / 3, kPi}) {
      const auto frequencies = strip.crystal_frequencies(kx);
      for (const double turns : {0.0, 1 / 3.0, 0.5, 2 / 3.0}) {
        samples.push_back(frequencies(turns));
        count = std::max(count, (samples.back().array() < kMargin * highest).count());
      }
    }
    double needed = 0;
    for (const RealVector& sample : samples)
      needed = std::max(needed, count <= sample.size() ? sample[count - 1] : 2 * top);
    if (needed <= top) return strip;
    top = kMargin * std::min(needed, 2 * top);
  }
}

}  // namespace

BulkRanges bulk_ranges(const parallel::Communicator& comm, const Plan& plan, double highest) {
  constexpr Index kPoints = 49;  // enough for a smooth outline
  BulkRanges bulk{RealVector::LinSpaced(kPoints, -kPi, kPi), {}};
  bulk.bands.resize(kPoints);
  for (const Layer& layer : plan.layers) {
    Index count = 1 + std::max<Index>(4, 2 * std::ssize(layer.crystal.rods));
    std::optional<TileStrip> strip;
    comm.agree([&] {
      strip = strip_for_bands({plan.lattice, {layer}, layer.crystal.lattice.spacing(1) / 2},
                              highest, count);
    });
    const std::vector<std::vector<Interval>> found = comm.map(kPoints, [&](Index i) {
      return projected_bands(lowest_of(strip->crystal_frequencies(bulk.kx[i]), count), false);
    });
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

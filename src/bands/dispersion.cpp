#include "gyrowave/bands/dispersion.hpp"

#include <fmt/format.h>

#include <limits>

#include "gyrowave/bands/tiles/convergence.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"

namespace gyrowave::bands {

Index bands_to_survey(const SolverCache& solvers, const Settings& settings) {
  constexpr Index kMostBands = 64;  // as for bands.count
  const std::optional<Interval>& window = solvers.demand().window;
  if (!window) return settings.count;
  crystal::require_positive_mu_tilde("bands.window", solvers.crystal(), *window);
  std::vector<Vec2> points = zone::Mesh{6}.points();  // it holds Γ, X, M and K
  points.insert(points.end(), settings.points.begin(), settings.points.end());
  const Index count = bands_below_on_tiles(solvers.crystal(), settings.medium, solvers.demand(),
                                           window->high, points);
  if (count > kMostBands)
    throw InputError("bands.window",
                     fmt::format("{} bands reach below its top, and at most {} are solved; "
                                 "lower it",
                                 count, kMostBands));
  return std::max<Index>(count, 1);
}

void blank_unknown(RealMatrix& frequencies, Interval known) {
  for (double& frequency : frequencies.reshaped()) {
    if (!known.contains(frequency)) frequency = std::numeric_limits<double>::quiet_NaN();
  }
}

std::vector<zone::Gap> blank_unknown(zone::Survey& survey, Interval known) {
  RealMatrix frequencies = survey.frequencies.real();
  blank_unknown(frequencies, known);
  survey.frequencies.real() = frequencies;
  std::vector<zone::Gap> parts;
  std::erase_if(survey.gaps, [&](const zone::Gap& gap) {
    if (known.contains(gap.range.low) && known.contains(gap.range.high)) return false;
    const Interval part{std::max(gap.range.low, known.low), std::min(gap.range.high, known.high)};
    if (part.width() > 0) parts.push_back({gap.above, part});
    return true;
  });
  for (Index g = 0; g < std::ssize(survey.groups); ++g) {
    const zone::BandGroup& group = survey.groups[g];
    if (survey.is_whole(group)) continue;
    survey.curvature.row(g).setZero();
    if (!survey.wilson) continue;
    survey.wilson->centres.middleRows(group.first, group.count).setZero();
    survey.wilson->chern[g].reset();
  }
  return parts;
}

void blank_unknown(Bands& bands, const SolverCache& solvers, Reporter& reporter) {
  const Interval known = solvers.known_frequencies();
  const bool has_window = solvers.demand().window.has_value();
  blank_unknown(bands.point_frequencies, known);
  blank_unknown(bands.path_frequencies, known);
  if (!has_window && (bands.path_frequencies.hasNaN() || bands.point_frequencies.hasNaN()))
    reporter.warn(fmt::format(
        "bands.count: a ferrite's modes pile up just above {:.4f}, so the bands have no "
        "values above that; give bands.window for higher frequencies",
        known.high));
  if (bands.rotation) {
    for (SymmetryPoint& point : bands.rotation->points)
      std::erase_if(point.levels,
                    [&](const Level& level) { return !known.contains(level.frequency); });
  }
  if (!bands.survey) return;
  for (const zone::Gap& part : blank_unknown(*bands.survey, known)) {
    if (has_window)
      reporter.warn(fmt::format(
          "bands.window: no band lies from {:.5f} to {:.5f}, but that gap reaches beyond "
          "the window, and is not listed",
          part.range.low, part.range.high));
  }
  const auto require_whole = [&](const BandSet& set, const char* key) {
    if (!bands.survey->is_whole({set.first - 1, set.count(), true, {}}))
      throw InputError(
          key, fmt::format("bands {} to {} do not lie wholly between {:.4f} and {:.4f}, where "
                           "this dispersive crystal is solved",
                           set.first, set.last, known.low, known.high));
  };
  for (const WilsonSet& set : bands.wilson_sets) require_whole(set.bands, "bands.wilson_bands");
  for (const ValleyChern& set : bands.valleys) require_whole(set.bands, "bands.valley_bands");
}

std::optional<zone::Gap> gap_with_dispersion(const crystal::Crystal& crystal,
                                             const zone::Survey& survey) {
  constexpr std::size_t kMostRods = 8;  // beyond which this aside would take long
  const auto rod = std::ranges::find_if(
      crystal.rods, [](const crystal::Rod& any) { return any.ferrite.has_value(); });
  if (rod == crystal.rods.end() || crystal.is_dispersive() || survey.gaps.empty() ||
      crystal.rods.size() > kMostRods)
    return std::nullopt;
  const crystal::Ferrite ferrite = rod->ferrite.value_or(crystal::Ferrite());
  if (ferrite.ghz_per_unit == 0) return std::nullopt;
  const double working = ferrite.frozen_ghz.value_or(0) / ferrite.ghz_per_unit;
  const zone::Gap frozen = std::ranges::min(survey.gaps, {}, [&](const zone::Gap& gap) {
    return std::max(gap.range.low - working, working - gap.range.high);
  });
  const crystal::Crystal dispersive = crystal::thawed(crystal);
  const std::optional<Interval> regular = crystal::regular_range(dispersive, working);
  if (!regular) return std::nullopt;
  // A ferrite's dispersion pulls each band towards the frequency at which it was frozen.
  const Interval span{std::min(frozen.range.low, working), std::max(frozen.range.high, working)};
  const Interval window{std::max(0.9 * span.low, std::lerp(regular->low, working, 0.2)),
                        std::min(1.1 * span.high, 0.8 * regular->high + 0.2 * working)};

  std::vector<Vec2> points = probe_points(crystal);
  const RealMatrix on_mesh = survey.frequencies.real();
  const RealMatrix above = frozen.above < on_mesh.rows() ? on_mesh.row(frozen.above).eval()
                                                         : survey.higher.real().row(0).eval();
  Index point = 0;
  on_mesh.row(frozen.above - 1).maxCoeff(&point);
  points.push_back(survey.mesh.k(point));
  above.row(0).minCoeff(&point);
  points.push_back(survey.mesh.k(point));
  Interval range{0, std::numeric_limits<double>::infinity()};
  try {
    const auto solver = rough_tile_solver(dispersive, crystal::Medium::kMagnetized,
                                          frozen.above + 1, {{}, {}, Method::kTiles, window});
    for (const Vec2& k : points) {
      const RealVector frequencies = solver->frequencies(k);
      range = {std::max(range.low, frequencies[frozen.above - 1]),
               std::min(range.high, frequencies[frozen.above])};
    }
  } catch (const Error&) {
    return std::nullopt;  // the frozen result stands without this aside
  }
  if (!window.contains(range.low) || !window.contains(range.high)) return std::nullopt;
  return zone::Gap{frozen.above, range};
}

std::string describe_dispersion(const zone::Gap& dispersive, const zone::Survey& frozen) {
  const double width =
      std::ranges::find(frozen.gaps, dispersive.above, &zone::Gap::above)->range.width();
  const Interval range = dispersive.range;
  const std::string change =
      range.width() <= 0 ? "close"
                         : fmt::format("be about {:.3f} to {:.3f}, {:.0f}% {}", range.low,
                                       range.high, 100 * std::abs(range.width() / width - 1),
                                       range.width() < width ? "narrower" : "wider");
  return fmt::format(
      "the ferrite is frozen at crystal.frequency_ghz; without that key, the gap above band {} "
      "would {}",
      dispersive.above, change);
}

}  // namespace gyrowave::bands

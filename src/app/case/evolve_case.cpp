#include "gyrowave/app/case/evolve_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"

namespace gyrowave::app {

namespace {

/// The times of `snapshots` and `snapshot_every` up to `until`, ascending. If every time that was
/// asked for lies beyond `until`, the final time is stored instead.
std::vector<double> snapshot_times(const Json& table) {
  constexpr double kMostSnapshots = 1e5;  // a safe margin; each is a file while the run lasts
  constexpr double kSameTime = 1e-12;     // a relative difference that is only rounding
  const double until = table.at("until");
  auto times = table.at("snapshots").get<std::set<double>>();
  const bool wanted = !times.empty();
  times.erase(times.upper_bound(until), times.end());
  if (const auto every = optional<double>(table, "snapshot_every")) {
    if (until / *every > kMostSnapshots)
      throw InputError("evolve.snapshot_every",
                       fmt::format("it gives more than {:g} snapshots", kMostSnapshots));
    for (Index i = 0; static_cast<double>(i) * *every <= until; ++i) {
      const double time = static_cast<double>(i) * *every;
      const auto next = times.lower_bound(time * (1 - kSameTime));
      if (next == times.end() || *next > time * (1 + kSameTime)) times.insert(time);
    }
  }
  if (times.empty() && wanted) return {until};
  return {times.begin(), times.end()};
}

evolve::Damping to_damping(const Json& table) {
  evolve::Damping damping;
  damping.loss = table.at("loss");
  if (!table.contains("absorber")) return damping;
  const Json& absorber = table["absorber"];
  damping.depth = absorber.at("depth");
  damping.strength = absorber.at("strength");
  for (const Json& side : absorber.at("sides")) {
    const int axis = side == "left" || side == "right" ? 0 : 1;
    damping.absorbs[axis][side == "right" || side == "top" ? 1 : 0] = true;
    const Index cells = 2 * table.at(axis == 0 ? "half_length" : "half_width").get<Index>() + 1;
    if (std::ranges::count(damping.absorbs[axis], true) * damping.depth >= cells) {
      throw InputError("evolve.absorber.depth",
                       fmt::format("layers of {} cells fill all {} {} of the domain", damping.depth,
                                   cells, axis == 0 ? "columns" : "rows"));
    }
  }
  return damping;
}

evolve::Defect to_defect(const Json& table, const std::string& key) {
  if (table.size() == 2 && !table.contains("polygon"))
    return {to_interval(table.at("x")), to_interval(table.at("y"))};
  if (table.size() != 1 || !table.contains("polygon"))
    throw InputError(key, "it needs both x and y, or else polygon alone");
  std::vector<Vec2> corners;
  for (const Json& corner : table["polygon"]) corners.push_back(to_point(corner));
  if (corners.size() < 3) throw InputError(key + ".polygon", "it needs three or more corners");
  return evolve::Defect::from_polygon(corners);
}

evolve::Source to_source(const Json& table, const std::string& key) {
  if (table.contains("delay") && !table.contains("duration"))
    throw InputError(key + ".delay", "only a pulse has one; add duration");
  return {to_point(table.at("at")), table.at("frequency"),        table.at("ramp"),
          table.at("amplitude"),    table.value("duration", 0.0), table.value("delay", 0.0)};
}

std::vector<evolve::Line> to_lines(const Json& tables) {
  std::vector<evolve::Line> lines;
  for (const Json& table : tables) {
    const std::string key = fmt::format("evolve.line[{}]", lines.size());
    const evolve::Line line{table.at("name"), to_point(table.at("from")), to_point(table.at("to"))};
    if (line.from == line.to) throw InputError(key, "from and to are the same point");
    if (std::ranges::count(lines, line.name, &evolve::Line::name) > 0)
      throw InputError(key + ".name", "an earlier line has this name");
    lines.push_back(line);
  }
  return lines;
}

evolve::SpectrumSettings to_spectrum(const Json& table, const evolve::Settings& settings) {
  const auto& lines = settings.lines;
  if (lines.empty()) throw InputError("evolve.spectrum", "it needs an [[evolve.line]]");
  if (settings.sources.empty() && !table.contains("incident"))
    throw InputError("evolve.spectrum.incident",
                     "is missing, and there is no source to take its place");
  // The index of the line that the key names. Letter case is ignored if that leaves only one match.
  const auto line = [&](const char* key) -> std::optional<Index> {
    if (!table.contains(key)) return std::nullopt;
    std::vector<std::string> names;
    std::vector<Index> alike;
    for (const evolve::Line& candidate : lines) {
      if (candidate.name == table[key].get<std::string>()) return std::ssize(names);
      if (lower_case(candidate.name) == lower_case(table[key])) alike.push_back(std::ssize(names));
      names.push_back(Json(candidate.name).dump());
    }
    if (alike.size() == 1) return alike[0];
    throw InputError(fmt::format("evolve.spectrum.{}", key),
                     fmt::format("no line has the name {}; they are {}", table[key].dump(),
                                 fmt::join(names, ", ")));
  };
  return {to_interval(table.at("window")), table.at("points"), line("incident"),
          line("transmitted"), line("reflected")};
}

evolve::Rectangle to_region(const Json& table, const evolve::Settings& settings) {
  const auto cells = [&](const char* key, Index half) {
    // A wall may keep cells beyond the nominal ones. This safe margin takes in all of them.
    constexpr Index kBeyondWall = 100;
    if (!table.contains(key)) return parallel::Range{-half - kBeyondWall, half + kBeyondWall};
    const parallel::Range range{table[key].at(0), table[key].at(1).get<Index>() + 1};
    if ((range & parallel::Range{-half, half + 1}).size() == 0)
      throw InputError(fmt::format("evolve.region.{}", key),
                       fmt::format("they lie outside the domain's, -{0} to {0}", half));
    return range;
  };
  return {cells("columns", settings.half_length), cells("rows", settings.half_width)};
}

}  // namespace

void validate_counts(const evolve::Settings& settings) {
  constexpr double kMostSteps = 1e14;
  constexpr double kMostCheckpoints = 1e7;
  constexpr double kMostSamples = 1e10;
  if (settings.integrator == evolve::Integrator::kRk4 &&
      settings.until / settings.dt.value_or(1) > kMostSteps)
    throw InputError("evolve.dt", "it gives more than 1e14 steps");
  if (settings.until / settings.checkpoint_every.value_or(settings.until) > kMostCheckpoints)
    throw InputError("evolve.checkpoint_every", "it gives more than 1e7 checkpoints");
  if (settings.probes.size() + settings.lines.size() > 0 &&
      settings.until / settings.probe_interval > kMostSamples) {
    throw InputError("evolve.probe_interval", "it gives more than 1e10 samples");
  }
}

evolve::Settings to_domain(const Json& table, const Json& wall) {
  evolve::Settings settings;
  settings.half_length = table.at("half_length");
  settings.half_width = table.at("half_width");
  settings.cut = to_cut(wall);
  settings.periodic = table.at("periodic");
  if (table.contains("disorder"))
    settings.disorder = {table["disorder"].at("strength"), table["disorder"].at("missing"),
                         table["disorder"].at("seed")};
  for (const Json& defect : items(table, "defect"))
    settings.defects.push_back(
        to_defect(defect, fmt::format("evolve.defect[{}]", settings.defects.size())));
  return settings;
}

evolve::Settings to_evolve(const Json& table, const Json& wall) {
  evolve::Settings settings = to_domain(table, wall);
  settings.damping = to_damping(table);
  if (table.contains("envelope")) {
    const Json& envelope = table["envelope"];
    settings.envelope = {envelope.at("kx"), envelope.at("frequency"), envelope.at("width"),
                         envelope.at("centre")};
  }
  for (const Json& source : items(table, "source"))
    settings.sources.push_back(
        to_source(source, fmt::format("evolve.source[{}]", settings.sources.size())));

  settings.until = table.at("until");
  settings.integrator =
      table.at("integrator") == "rk4" ? evolve::Integrator::kRk4 : evolve::Integrator::kChebyshev;
  if (table.at("integrator") == "modes") settings.integrator = evolve::Integrator::kModes;
  if (table.contains("window")) settings.window = to_interval(table["window"]);
  settings.dt = optional<double>(table, "dt");
  settings.tolerance = table.at("tolerance");
  if (optional<std::string>(table, "precision") == "single") {
    if (table.at("integrator") != "chebyshev")
      throw InputError("evolve.precision", R"("single" needs evolve.integrator = "chebyshev")");
    settings.precision = evolve::Precision::kSingle;
  }

  settings.snapshots = snapshot_times(table);
  if (table.contains("region")) settings.region = to_region(table["region"], settings);
  settings.field_samples = optional<Index>(table, "field_samples");
  for (const Json& probe : items(table, "probe"))
    settings.probes.push_back(to_point(probe.at("at")));
  settings.lines = to_lines(items(table, "line"));
  settings.probe_interval = table.at("probe_interval");
  if (table.contains("spectrum")) settings.spectrum = to_spectrum(table["spectrum"], settings);
  settings.checkpoint_every = optional<double>(table, "checkpoint_every");
  settings.checkpoint_seconds = table.at("checkpoint_seconds");
  return settings;
}

}  // namespace gyrowave::app

#include "gyrowave/app/report/summary.hpp"

#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/model/trusted_range.hpp"

namespace gyrowave::app {
namespace {

Json to_pair(const Vec2& r) { return Json::array({r[0], r[1]}); }
Json or_null(std::optional<int> value) { return value ? Json(*value) : Json(); }

/// The JSON list of convert(item).
template <class Items, class Convert>
Json list_of(const Items& items, Convert convert) {
  Json result = Json::array();
  for (const auto& item : items) result.push_back(convert(item));
  return result;
}

Json mode_entry(const strip::Mode& mode) {
  const std::map<strip::Side, const char*> sides{
      {strip::Side::kBottom, "bottom"}, {strip::Side::kBulk, "bulk"}, {strip::Side::kTop, "top"}};
  return {{"kx", mode.kx},
          {"frequency", mode.frequency},
          {"side", sides.at(mode.side)},
          {"velocity", mode.velocity}};
}

/// `units` maps the name of an entry to a suffix and a factor. Wherever such an entry occurs in the
/// tree, this adds a copy with the suffix on its name and its numbers multiplied by the factor.
void add_scaled(Json& node, const std::map<std::string, std::pair<const char*, double>>& units) {
  if (!node.is_structured()) return;
  for (Json& child : node) add_scaled(child, units);
  for (const auto& [name, unit] : units) {
    if (!node.contains(name) || node[name].is_null()) continue;
    Json scaled = node[name];
    // A loop over a single JSON number visits that number.
    for (Json& number : scaled) number = unit.second * number_or_nan(number);
    node[name + unit.first] = scaled;
  }
}

Json census_entry(const strip::Census& census) {
  const auto wall = [](strip::Crossings c) -> Json {
    return {{"clockwise", c.clockwise}, {"anticlockwise", c.anticlockwise}};
  };
  const model::TopologicalGap& gap = census.gap;
  Json entry{{"above", gap.above},
             {"gap_chern", gap.chern_known ? Json(gap.chern) : Json()},
             {"top", wall(census.top)},
             {"bottom", wall(census.bottom)},
             {"agrees", gap.chern_known && census.agrees()}};
  if (const std::optional<Interval>& shared = gap.crystal_range) {
    entry["in_crystal"] = gap.in_crystal().value_or(false);
    entry["crystal_range"] = shared->width() > 0 ? to_pair({shared->low, shared->high}) : Json();
  }
  return entry;
}

Json band_numbers(const bands::BandSet& set) {
  Json numbers = Json::array();
  for (Index band = set.first; band <= set.last; ++band) numbers.push_back(band);
  return numbers;
}

Json wilson_entry(const bands::WilsonSet& set) {
  const zone::WilsonLoops& loops = set.loops;
  const auto at_zero = loops.centres.col(0);
  return {{"bands", band_numbers(set.bands)},
          {"chern", or_null(loops.chern.front())},
          {"centres", std::vector(at_zero.begin(), at_zero.end())}};
}

Json rotation_entry(const bands::RotationEigenvalues& rotation) {
  const auto point_entry = [](const bands::SymmetryPoint& point) -> Json {
    const auto eigenvalue = [&](int m) {
      return to_pair({point.eigenvalue(m).real(), point.eigenvalue(m).imag()});
    };
    const auto level_entry = [&](const bands::Level& level) -> Json {
      return {{"bands", band_numbers(level.bands)},
              {"frequency", level.frequency},
              {"m", level.m},
              {"eigenvalues", list_of(level.m, eigenvalue)}};
    };
    return {{"name", point.name},
            {"k", to_pair(point.k)},
            {"order", point.order},
            {"levels", list_of(point.levels, level_entry)}};
  };
  return {{"order", rotation.order},
          {"centre", to_pair(rotation.centre)},
          {"points", list_of(rotation.points, point_entry)}};
}

}  // namespace

Json topology(const zone::Survey& survey) {
  const auto gap_entry = [&](const zone::Gap& gap) -> Json {
    return {{"above", gap.above}, {"low", gap.range.low}, {"high", gap.range.high}};
  };
  const auto group_entry = [&](const zone::BandGroup& group) {
    Json members = Json::array();
    for (Index n = 1; n <= group.count; ++n) members.push_back(group.first + n);
    if (survey.is_whole(group)) return Json{{"bands", members}, {"chern", or_null(group.chern)}};
    return Json{{"bands", members}, {"chern", nullptr}, {"beyond_window", true}};
  };
  Json entry{{"gaps", list_of(survey.gaps, gap_entry)},
             {"gap_chern",
              list_of(survey.gaps,
                      [&](const zone::Gap& gap) { return or_null(survey.gap_chern(gap.above)); })},
             {"chern", list_of(survey.chern(), or_null)},
             {"groups", list_of(survey.groups, group_entry)}};
  if (!survey.unresolved.empty()) entry["unresolved"] = survey.unresolved;
  return entry;
}

void compare_with_crystal(std::vector<model::TopologicalGap>& gaps, const Json& model) {
  if (!model.contains("crystal")) return;
  std::vector<zone::Gap> crystal;
  for (const Json& gap : model["crystal"].at("gaps")) {
    crystal.push_back({gap.at("above").get<Index>(),
                       {gap.at("low").get<double>(), gap.at("high").get<double>()}});
  }
  for (model::TopologicalGap& gap : gaps) {
    if (!gap.crystal_range) gap.crystal_range = model::shared_part({gap.above, gap.range}, crystal);
  }
}

Json summarise(const bands::Bands& bands) {
  Json entry{{"points", Json::array()}};
  for (Index i = 0; i < std::ssize(bands.points); ++i) {
    const auto column = bands.point_frequencies.col(i);
    entry["points"].push_back({{"k", to_pair(bands.points[i])},
                               {"frequencies", std::vector(column.begin(), column.end())}});
  }
  if (bands.survey) {
    entry.update(topology(*bands.survey));
    entry["refined_points"] = bands.survey->added_points;
    if (bands.survey->wilson) entry["wilson_chern"] = list_of(bands.survey->wilson->chern, or_null);
  }
  if (!bands.wilson_sets.empty()) entry["wilson_sets"] = list_of(bands.wilson_sets, wilson_entry);
  for (const bands::ValleyChern& valley : bands.valleys) {
    const Vec2 k = bands.lattice.zone_corners().front();
    entry["valleys"].push_back({{"bands", band_numbers(valley.bands)},
                                {"k", Json::array({to_pair(k), to_pair(-k)})},
                                {"chern", valley.chern}});
  }
  if (bands.rotation) entry["rotation"] = rotation_entry(*bands.rotation);
  if (!bands.crystal) return {{"bands", entry}};
  entry["materials"] = list_of(bands.crystal->rods, [&](const crystal::Rod& rod) {
    Json material;
    for (const auto& [key, value] : bands.crystal->as_given(rod.material)) material[key] = value;
    if (rod.is_dispersive()) material["mu"] = material["kappa"] = nullptr;
    return material;
  });
  entry.update({{"resolution", bands.resolution.cutoff},
                {"discretisation_error", bands.resolution.error},
                {"plane_waves", bands.plane_waves},
                {"basis_size", bands.basis_size},
                {"basis_residual", bands.residual}});
  if (bands.degree > 0) entry["degree"] = bands.degree;
  if (bands.window) entry["window"] = {{"low", bands.window->low}, {"high", bands.window->high}};
  if (bands.with_dispersion && bands.survey) {
    const zone::Gap& gap = *bands.with_dispersion;
    entry["with_dispersion"] = {{"above", gap.above},
                                {"low", gap.range.low},
                                {"high", gap.range.high},
                                {"text", bands::describe_dispersion(gap, *bands.survey)}};
  }
  return {{"bands", entry}};
}

Json summarise(const model::Model& model) {
  const model::Certificate& certificate = model.certificate;
  Json entry = topology(certificate.survey);
  entry.update({{"orbitals", model.lattice_model.orbitals()},
                {"eigenvalues", model.lattice_model.scale.energies ? "energy" : "omega-squared"},
                {"growth_rate", certificate.growth_rate},
                {"terms", model.lattice_model.terms()},
                {"lowest_eigenvalue", certificate.lowest_eigenvalue},
                {"stable", certificate.stable}});
  if (model.history.empty()) return {{"model", entry}};  // an imported model
  std::vector<double> by_wannier90;
  for (const wannier::Problem& problem : model.problems)
    by_wannier90.insert(by_wannier90.end(), problem.spreads.begin(), problem.spreads.end());
  entry.update({{"band_error", certificate.band_error},
                {"inversion_error", certificate.inversion_error},
                {"reach", model.reach},
                {"matched_bands", model.kept},
                {"field_overlap", certificate.field_overlap},
                {"trusted_range", certificate.trusted ? to_pair({certificate.trusted->low,
                                                                 certificate.trusted->high})
                                                      : Json()},
                {"crystal", topology(certificate.crystal_survey)},
                {"remarks", certificate.remarks}});
  return {{"wannier",
           {{"spreads", model.moments.spreads},
            {"wannier90_spreads", by_wannier90},
            {"centres", list_of(model.moments.centres, to_pair)},
            {"iterations", model.history.size() - 1}}},
          {"model", entry}};
}

Json summarise(const wall::Calibration& calibration) {
  return {{"wall",
           {{"gap", {{"low", calibration.gap.low}, {"high", calibration.gap.high}}},
            {"cut", {calibration.walls.cut.bottom, calibration.walls.cut.top}},
            {"frequency_error", calibration.frequency_error},
            {"velocity_error", calibration.velocity_error}}}};
}

Json summarise(const strip::Strip& strip, const strip::Settings& settings) {
  Json entry{{"mode_count", strip.modes.size()}, {"count_proved", strip.count_proved}};
  const auto full_entry = [&](const strip::Mode& mode) {
    Json all = mode_entry(mode);
    all.update(
        {{"position", mode.position},
         {"decay_length", std::isfinite(mode.decay_length) ? Json(mode.decay_length) : Json()},
         {"branch", mode.branch}});
    if (settings.maxwell && mode.growth_rate < 0)
      all["propagation_length"] = std::abs(mode.velocity / mode.growth_rate) / 2;
    return all;
  };
  if (settings.window || settings.infinite) entry["modes"] = list_of(strip.modes, full_entry);
  if (strip.error_bound) entry["error_bound"] = *strip.error_bound;
  if (strip.resolution)
    entry.update({{"resolution", strip.resolution->cutoff},
                  {"discretisation_error", strip.resolution->error}});
  if (settings.maxwell ? !strip.census.empty() : settings.census)
    entry["census"] = list_of(strip.census, census_entry);
  return {{"strip", entry}};
}

Json summarise(const evolve::Evolution& evolution, const evolve::Settings& settings) {
  const auto snapshot_entry = [](const evolve::Snapshot& s) -> Json {
    return {
        {"time", s.time}, {"norm", s.norm}, {"energy", s.energy}, {"centre", to_pair(s.centre)}};
  };
  Json entry{{"snapshots", list_of(evolution.snapshots, snapshot_entry)},
             {"steps", evolution.steps}};
  if (evolution.precision_error) entry["precision_error"] = *evolution.precision_error;
  if (evolution.carrier) entry["envelope"] = mode_entry(*evolution.carrier);
  if (const auto& expansion = evolution.expansion) {
    entry["window"] = {{"low", expansion->window.low}, {"high", expansion->window.high}};
    entry["modes"] = expansion->modes;
    entry["outside_share"] = expansion->outside_share;
    if (expansion->phase_error) entry["phase_error"] = *expansion->phase_error;
  }
  for (Index i = 0; i < evolution.energy_through_lines.size(); ++i)
    entry["lines"].push_back(
        {{"name", settings.lines[i].name}, {"energy", evolution.energy_through_lines[i]}});
  if (const auto& spectra = evolution.scattering) {
    for (const auto& [name, values] : {std::pair{"frequency", spectra->frequencies},
                                       {"transmission", spectra->transmission},
                                       {"reflection", spectra->reflection}}) {
      if (values.size() > 0) entry["spectrum"][name] = std::vector(values.begin(), values.end());
    }
  }
  return {{"evolve", entry}};
}

void add_laboratory_units(Json& summary, double lattice_constant_mm) {
  const std::pair gigahertz{"_ghz", kLightMillimetresPerNanosecond / lattice_constant_mm};
  add_scaled(summary, {{"frequency", gigahertz},
                       {"frequencies", gigahertz},
                       {"low", gigahertz},
                       {"high", gigahertz},
                       {"trusted_range", gigahertz},
                       {"crystal_range", gigahertz},
                       {"time", {"_ns", 1 / gigahertz.second}}});
  // In a sweep of the lattice constant, each point has its own unit of frequency.
  if (summary.contains("sweep") &&
      lower_case(summary["sweep"].at("key")) == "crystal.lattice_constant_mm") {
    for (Json& point : summary["sweep"].at("points")) {
      const std::pair own{"_ghz", kLightMillimetresPerNanosecond / point.at("value").get<double>()};
      add_scaled(point, {{"low", own}, {"high", own}});
    }
  }
  summary["units"] = {{"lattice_constant_mm", lattice_constant_mm},
                      {"frequency_ghz", gigahertz.second},
                      {"time_ns", 1 / gigahertz.second}};
}

}  // namespace gyrowave::app

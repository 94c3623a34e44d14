#include "gyrowave/app/pipeline/sweep.hpp"

#include <fmt/format.h>
#include "gyrowave/app/case/validate.hpp"
#include "gyrowave/app/language/override.hpp"
#include "gyrowave/app/report/summary.hpp"
#include "gyrowave/app/schema/resolve.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/bands/dispersion.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::app {

namespace {

std::vector<double> sweep_values(const Json& table) {
  const bool ranged = table.contains("from") && table.contains("to");
  if (ranged == table.contains("values") || table.contains("from") != table.contains("to") ||
      table.value("values", Json{0}).empty())
    throw InputError("sweep", "it needs values, or else from and to");
  if (!ranged) return table["values"];
  const RealVector values = RealVector::LinSpaced(
      table.at("count").get<Index>(), table["from"].get<double>(), table["to"].get<double>());
  return {values.begin(), values.end()};
}

/// Not collective: the gaps, Chern numbers and band ranges of one case.
Json survey_one(const Case& input) {
  const parallel::Communicator self = parallel::Communicator::self();
  const bands::Settings& settings = input.bands.value();
  Reporter quiet;
  bands::SolverCache solvers(self, input.crystal, quiet, input.demand);
  zone::Survey survey =
      input.imported ? zone::survey_zone(self, model::BulkSolver(*input.imported), settings.mesh,
                                         input.imported->orbitals(), quiet)
                     : solvers.survey(settings.medium, bands::bands_to_survey(solvers, settings),
                                      settings.mesh);
  if (input.crystal.is_dispersive()) bands::blank_unknown(survey, solvers.known_frequencies());
  Json entry = topology(survey);
  for (Index n = 0; n < survey.frequencies.rows(); ++n) {
    const RealVector band = survey.frequencies.row(n).real();
    entry["ranges"].push_back(
        {band.minCoeff<Eigen::PropagateNumbers>(), band.maxCoeff<Eigen::PropagateNumbers>()});
  }
  return entry;
}

void warn_of_unresolved_bands(const Json& points, Reporter& reporter) {
  const auto is_unresolved = [](const Json& point) { return point.contains("unresolved"); };
  const auto first = std::find_if(points.begin(), points.end(), is_unresolved);
  if (first == points.end()) return;
  reporter.warn(fmt::format(
      "at {} of the sweep's values, first at {:g}, some bands come too close for the Berry flux of "
      "each to be resolved, so they are grouped as if they touched",
      std::count_if(first, points.end(), is_unresolved), first->at("value").get<double>()));
}

/// The case with sweep.key set to this value. Throws InputError if that case is not valid.
Case case_at(const Case& input, double value) {
  RawCase raw{input.resolved};
  for (const char* table : {"crystals", "device", "steady", "modes", "evolve"})
    raw.tree.erase(table);
  Reporter quiet;
  try {
    apply_override(raw, fmt::format("{}={}", input.resolved["sweep"]["key"].get<std::string>(),
                                    Json(value).dump()));
    Case changed = make_case(resolve(raw, quiet), input.files);
    validate_bands(changed);
    return changed;
  } catch (const InputError& error) {
    throw InputError("sweep", fmt::format("at the value {:g}, {}", value, error.what()));
  }
}

/// Collective: checks the case at every stride-th value.
void validate_values(const parallel::Communicator& comm, const Case& input,
                     const std::vector<double>& values, Index stride) {
  comm.agree([&] {
    for (const Index i : comm.dealt(std::ssize(values) / stride))
      case_at(input, values[i * stride]);
  });
}

}  // namespace

void validate_sweep(const parallel::Communicator& comm, const Case& input) {
  const Json& table = input.resolved.at("sweep");
  const std::string key = lower_case(table.at("key"));
  const bool applies = input.imported ? key.starts_with("model.onsite") || key == "model.kz"
                                      : key.starts_with("crystal.");
  if (!applies)
    throw InputError("sweep.key",
                     input.imported
                         ? "it must be model.kz, or an item of model.onsite"
                         : "it must be a key of [crystal], such as \"crystal.rod.kappa\"");
  if (input.bands->mesh == 0) throw InputError("bands.mesh", "a sweep needs a mesh");
  // An invalid value is nearly always the smallest or the largest, so those are checked first.
  const std::vector<double> values = sweep_values(table);
  for (const double value : {std::ranges::min(values), std::ranges::max(values)})
    case_at(input, value);
  // An imported model that is valid at both extremes is valid between them, and parsing its files
  // again for each value could be slow.
  if (input.imported) return;
  // To stay quick, this checks only a sample of a long sweep. sweep_key checks every value.
  constexpr Index kMostChecked = 200;
  validate_values(comm, input, values, 1 + std::ssize(values) / kMostChecked);
}

SweptKey sweep_key(const parallel::Communicator& comm, const Case& input, Reporter& reporter) {
  const std::vector<double> values = sweep_values(input.resolved.at("sweep"));
  if (!input.imported) validate_values(comm, input, values, 1);
  const auto solve = [&](Index i) {
    Json entry{{"value", values[i]}};
    try {
      entry.update(survey_one(case_at(input, values[i])));
    } catch (const Error& error) {
      throw Error(fmt::format("sweep: at the value {:g}, {}", values[i], error.what()));
    }
    return entry.dump();
  };
  Json points = Json::array();
  for (const std::string& text :
       comm.map(std::ssize(values), solve, [&](double done) { reporter.progress("sweep", done); }))
    points.push_back(Json::parse(text));
  warn_of_unresolved_bands(points, reporter);
  return {input.resolved["sweep"]["key"], std::move(points)};
}

Json summarise(const SweptKey& sweep) {
  return {{"sweep", {{"key", sweep.key}, {"points", sweep.points}}}};
}

void write(io::File& file, const SweptKey& sweep) {
  const Json& points = sweep.points;
  const Index count = std::ssize(points);
  Index bands = 0;  // in a window, their number varies
  for (const Json& point : points) bands = std::max(bands, std::ssize(point.at("chern")));
  const double none = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> values;
  std::vector<double> ranges;
  std::vector<double> chern;
  std::vector<double> gaps(2 * count * bands, none);
  std::vector<double> gap_chern(count * bands, none);
  for (const Json& point : points) {
    for (Index n = 0; n < bands; ++n) {
      const bool exists = n < std::ssize(point["chern"]);
      chern.push_back(exists ? number_or_nan(point["chern"][n]) : none);
      for (const int end : {0, 1})
        ranges.push_back(exists ? number_or_nan(point["ranges"][n][end]) : none);
    }
    for (std::size_t g = 0; g < point["gaps"].size(); ++g) {
      const Index at = std::ssize(values) * bands + point["gaps"][g]["above"].get<Index>() - 1;
      gaps[2 * at] = point["gaps"][g]["low"];
      gaps[2 * at + 1] = point["gaps"][g]["high"];
      if (!point["gap_chern"][g].is_null()) gap_chern[at] = point["gap_chern"][g];
    }
    values.push_back(point["value"]);
  }
  file.write("parameter", values, "the key's");
  file.write("band_range", {count, bands, 2}, ranges.data(), "2πc/a");
  file.write("chern", {count, bands}, chern.data(), "1");
  file.write("gap_range", {count, bands, 2}, gaps.data(), "2πc/a");
  file.write("gap_chern", {count, bands}, gap_chern.data(), "1");
}

}  // namespace gyrowave::app

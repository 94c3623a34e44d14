#include "gyrowave/app/sweep.hpp"

#include <fmt/core.h>
#include "gyrowave/app/resolve.hpp"
#include "gyrowave/app/summary.hpp"
#include "gyrowave/app/validate.hpp"
#include "gyrowave/core/error.hpp"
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

Json survey_one(const Case& input) {
  const parallel::Communicator self = parallel::Communicator::self();
  const bands::Settings& settings = input.bands.value();
  Reporter quiet;
  bands::SolverCache solvers(self, input.crystal, input.demand.cutoff, quiet,
                             input.demand.tolerance);
  const zone::Survey survey =
      input.imported ? zone::survey_zone(self, model::BulkSolver(*input.imported), settings.mesh,
                                         input.imported->orbitals(), quiet)
                     : solvers.survey(settings.medium, settings.count, settings.mesh);
  Json entry = topology(survey);
  for (Index n = 0; n < survey.frequencies.rows(); ++n)
    entry["ranges"].push_back(
        {survey.frequencies.row(n).real().minCoeff(), survey.frequencies.row(n).real().maxCoeff()});
  return entry;
}

void write_sweep(io::File& file, const Json& points) {
  const Index count = std::ssize(points);
  const Index bands = std::ssize(points[0].at("chern"));
  const double none = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> values;
  std::vector<double> ranges;
  std::vector<double> chern;
  std::vector<double> gaps(2 * count * bands, none);
  std::vector<double> gap_chern(count * bands, none);
  for (const Json& point : points) {
    for (Index n = 0; n < bands; ++n) {
      chern.push_back(point["chern"][n].is_null() ? none : point["chern"][n].get<double>());
      ranges.insert(ranges.end(), {point["ranges"][n][0], point["ranges"][n][1]});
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

}  // namespace

std::vector<std::pair<double, Case>> swept_cases(const Case& input) {
  const Json& table = input.resolved.at("sweep");
  const std::string key = table.at("key");
  const bool applies = input.imported ? key.starts_with("model.onsite") || key == "model.kz"
                                      : key.starts_with("crystal.");
  if (!applies)
    throw InputError("sweep.key",
                     input.imported
                         ? "it must be model.kz, or an item of model.onsite"
                         : "it must be a key of [crystal], such as \"crystal.rod.kappa\"");
  if (input.bands->mesh == 0) throw InputError("bands.mesh", "a sweep needs a mesh");
  std::vector<std::pair<double, Case>> cases;
  for (const double value : sweep_values(table)) {
    RawCase raw{input.resolved, {}};
    try {
      apply_override(raw, fmt::format("{}={}", key, Json(value).dump()));
      validate_bands(
          cases.emplace_back(value, make_case(resolve({raw.tree, {}}), input.files)).second);
    } catch (const InputError& error) {
      throw InputError("sweep", fmt::format("at the value {:g}, {}", value, error.what()));
    }
  }
  return cases;
}

Json run_sweep(const parallel::Communicator& comm, const Case& input, io::File& file,
               Reporter& reporter) {
  const std::vector<std::pair<double, Case>> cases = swept_cases(input);
  // A point's JSON travels as one number a character.
  const auto solve = [&](Index i) -> Matrix {
    Json entry{{"value", cases[i].first}};
    try {
      entry.update(survey_one(cases[i].second));
    } catch (const Error& error) {
      throw Error(fmt::format("sweep: at the value {:g}, {}", cases[i].first, error.what()));
    }
    const std::string text = entry.dump();
    return Eigen::Map<const Eigen::VectorX<char>>(text.data(), std::ssize(text)).cast<double>();
  };
  Json points = Json::array();
  for (const Matrix& codes :
       comm.map(std::ssize(cases), solve, [&](double done) { reporter.progress("sweep", done); })) {
    const Eigen::VectorX<char> text = codes.real().cast<char>();
    points.push_back(Json::parse(text.data(), text.data() + text.size()));
  }
  write_sweep(file, points);
  return {{"sweep", {{"key", input.resolved["sweep"]["key"]}, {"points", points}}}};
}

}  // namespace gyrowave::app

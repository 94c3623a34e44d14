#include "gyrowave/app/study/results.hpp"

#include "gyrowave/app/schema/values.hpp"

namespace gyrowave::app {
namespace {

std::optional<int> integer_or_none(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<int>());
}

std::vector<GapResult> gaps_in(const Json& entry) {
  std::vector<GapResult> gaps;
  for (const Json& gap : items(entry, "gaps")) {
    gaps.push_back({gap.at("above"), gap.at("low"), gap.at("high"),
                    integer_or_none(entry.at("gap_chern").at(gaps.size()))});
  }
  return gaps;
}

std::vector<std::optional<int>> chern_in(const Json& entry) {
  std::vector<std::optional<int>> numbers;
  for (const Json& number : items(entry, "chern")) numbers.push_back(integer_or_none(number));
  return numbers;
}

std::vector<Complex> complex_numbers_in(const Json& pairs) {
  std::vector<Complex> values;
  values.reserve(pairs.size());
  for (const Json& pair : pairs)
    values.emplace_back(pair.at(0).get<double>(), pair.at(1).get<double>());
  return values;
}

}  // namespace

BandsResult bands_result(const Json& entry) {
  BandsResult result{{}, gaps_in(entry), chern_in(entry), entry.at("warnings")};
  for (const Json& point : entry.at("points")) {
    std::vector<double>& values = result.frequencies.emplace_back();
    for (const Json& value : point.at("frequencies")) values.push_back(number_or_nan(value));
  }
  return result;
}

ModelResult model_result(const Json& entry) {
  const Json trusted = entry.value("trusted_range", Json());
  return {entry.at("orbitals"),
          gaps_in(entry),
          chern_in(entry),
          items(entry, "band_error"),
          trusted.is_null() ? std::nullopt : std::optional(trusted.get<Pair>()),
          entry.at("stable"),
          entry.at("warnings")};
}

StripResult strip_result(const Json& entry, const io::File& file) {
  const std::vector<double> kx = file.read<double>("modes/kx");
  const std::vector<double> frequencies = file.read<double>("modes/frequency");
  const std::vector<double> velocities = file.read<double>("modes/velocity");
  StripResult result{{}, entry.at("count_proved"), entry.at("warnings")};
  for (const Index side : file.read<Index>("modes/side")) {
    const std::size_t i = result.modes.size();
    result.modes.push_back(
        {kx[i], frequencies[i], velocities[i], side == 0 ? "bulk" : (side > 0 ? "top" : "bottom")});
  }
  return result;
}

EvolveResult evolve_result(const Json& entry) {
  EvolveResult result{{}, entry.at("warnings")};
  for (const Json& snapshot : entry.at("snapshots"))
    result.snapshots.push_back(
        {snapshot.at("time"), snapshot.at("norm"), snapshot.at("energy"), snapshot.at("centre")});
  return result;
}

SteadyResult steady_result(const Json& entry, const Json& device) {
  SteadyResult result{{}, {}, entry.at("discretisation_error"), device.at("warnings")};
  for (const Json& point : entry.at("points"))
    result.points.push_back({point.at("frequency"), complex_numbers_in(point.at("probes")),
                             point.at("lines"), point.at("emitted"), point.at("absorbed"),
                             point.at("radiated"), point.at("ldos"), point.at("error")});
  for (const Json& pair : entry.at("transmission"))
    result.transmission.push_back(
        {pair.at("from"), pair.at("to"), complex_numbers_in(pair.at("s")), pair.at("decibels")});
  for (const Json& warning : entry.at("warnings")) result.warnings.push_back(warning);
  return result;
}

ResonancesResult resonances_result(const Json& entry) {
  ResonancesResult result{
      {}, entry.at("count_proved"), entry.at("error"), {}, entry.at("warnings")};
  if (entry.contains("invariant")) result.invariant = entry["invariant"].get<double>();
  for (std::size_t i = 0; i < entry.at("frequencies").size(); ++i)
    result.modes.push_back(
        {entry["frequencies"][i], entry.at("centres").at(i), entry.at("spreads").at(i),
         entry.at("participations").at(i), entry.at("edge_shares").at(i),
         entry.contains("decay_rates") ? entry["decay_rates"].at(i).get<double>() : 0});
  return result;
}

}  // namespace gyrowave::app

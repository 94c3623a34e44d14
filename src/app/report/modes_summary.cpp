#include "gyrowave/app/report/modes_summary.hpp"

namespace gyrowave::app {

Json summarise(const modes::Resonances& result, Interval window) {
  Json entry{{"window", {{"low", window.low}, {"high", window.high}}},
             {"count", result.modes.size()},
             {"count_proved", result.count_proved},
             {"below", result.below},
             {"error", result.error}};
  for (const char* list : {"frequencies", "centres", "spreads", "participations", "edge_shares"})
    entry[list] = Json::array();
  for (const modes::Resonance& mode : result.modes) {
    entry["frequencies"].push_back(mode.frequency);
    entry["centres"].push_back({mode.centre[0], mode.centre[1]});
    entry["spreads"].push_back(mode.spread);
    entry["participations"].push_back(mode.participation);
    entry["edge_shares"].push_back(mode.edge_share);
  }
  if (result.invariant) {
    entry["invariant"] = result.invariant->value;
    entry["invariant_at"] = result.invariant->frequency;
  }
  return {{"modes", entry}};
}

Json summarise(const modes::DeviceModes& result, Interval window) {
  Json summary = summarise(static_cast<const modes::Resonances&>(result), window);
  Json& entry = summary["modes"];
  if (!result.knows_below) entry.erase("below");
  entry.update({{"degree", result.degree}, {"unknowns", result.unknowns}});
  if (std::ranges::none_of(result.decay_rates, [](double rate) { return rate > 0; }))
    return summary;
  entry["decay_rates"] = result.decay_rates;
  for (std::size_t i = 0; i < result.modes.size(); ++i) {
    const double rate = result.decay_rates[i];
    entry["quality_factors"].push_back(rate > 0 ? Json(kTwoPi * result.modes[i].frequency / rate)
                                                : Json());
  }
  return summary;
}

}  // namespace gyrowave::app

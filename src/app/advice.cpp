#include "gyrowave/app/advice.hpp"

#include <fmt/core.h>

namespace gyrowave::app {

void advise(const model::StoredModel& stored, const evolve::Settings& settings,
            Reporter& reporter) {
  const auto check = [&](const std::string& key, double frequency) {
    if (stored.trusted && stored.trusted->contains(frequency)) return;
    reporter.warn(fmt::format(
        "{}.frequency = {:g} is outside the range in which the model can be trusted ({}); raise "
        "model.reach or model.orbitals",
        key, frequency,
        stored.trusted ? fmt::format("{:.4f} to {:.4f}", stored.trusted->low, stored.trusted->high)
                       : "there is none"));
  };
  if (settings.envelope) check("evolve.envelope", settings.envelope->frequency);
  for (std::size_t i = 0; i < settings.sources.size(); ++i)
    check(fmt::format("evolve.source[{}]", i), settings.sources[i].frequency);

  constexpr double kMostEFoldings = 3;
  if (const double growth = stored.growth_rate * settings.until; growth > kMostEFoldings) {
    reporter.warn(
        fmt::format("the model has modes that grow by exp({:.3g}) before evolve.until, and may "
                    "swamp the result; model.method = \"stable\" has none",
                    growth));
  }
}

}  // namespace gyrowave::app

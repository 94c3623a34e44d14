#include "gyrowave/app/case/advice.hpp"

#include <fmt/format.h>

namespace gyrowave::app {

namespace {

void warn_outside_trusted_range(const std::string& setting, const model::StoredModel& stored,
                                Reporter& reporter) {
  reporter.warn(fmt::format(
      "{} is outside the range in which the model can be trusted ({}); raise model.reach or "
      "model.orbitals, or name a gap with model.gap",
      setting,
      stored.trusted ? fmt::format("{:.4f} to {:.4f}", stored.trusted->low, stored.trusted->high)
                     : "there is none"));
}

}  // namespace

void advise(const model::StoredModel& stored, const strip::Settings& settings, Reporter& reporter) {
  const std::optional<Interval>& window = settings.window;
  if (!window || (stored.trusted && window->low <= stored.trusted->high &&
                  stored.trusted->low <= window->high))
    return;
  warn_outside_trusted_range(fmt::format("strip.window = [{:g}, {:g}]", window->low, window->high),
                             stored, reporter);
}

void advise(const model::StoredModel& stored, const evolve::Settings& settings,
            Reporter& reporter) {
  const auto check = [&](const std::string& key, double frequency) {
    if (!stored.trusted || !stored.trusted->contains(frequency))
      warn_outside_trusted_range(fmt::format("{}.frequency = {:g}", key, frequency), stored,
                                 reporter);
  };
  if (settings.envelope) check("evolve.envelope", settings.envelope->frequency);
  for (std::size_t i = 0; i < settings.sources.size(); ++i)
    check(fmt::format("evolve.source[{}]", i), settings.sources[i].frequency);

  constexpr double kMostEFoldings = 3;  // an amplitude grows by e³, about 20
  if (const double growth = stored.growth_rate * settings.until; growth > kMostEFoldings) {
    reporter.warn(
        fmt::format("the model has modes that grow by exp({:.3g}) before evolve.until, and may "
                    "swamp the result; model.method = \"stable\" has none",
                    growth));
  }
}

void advise_on_modes(const model::StoredModel& stored, Interval window, Reporter& reporter) {
  if (stored.trusted && window.low <= stored.trusted->high && stored.trusted->low <= window.high)
    return;
  warn_outside_trusted_range(fmt::format("modes.window = [{:g}, {:g}]", window.low, window.high),
                             stored, reporter);
}

}  // namespace gyrowave::app

#include "gyrowave/evolve/lattice/monitors.hpp"

namespace gyrowave::evolve {
namespace {

/// The settings' schedule, but with the system's sources, which a caller may have chosen
/// separately.
Schedule schedule_with_sources(const Settings& settings, const System& system) {
  Schedule schedule = schedule_of(settings);
  schedule.sources.resize(system.sources().size());
  std::ranges::transform(system.sources(), schedule.sources.begin(), &System::PlacedSource::source);
  return schedule;
}

}  // namespace

Monitors::Monitors(const System& system, const wannier::Functions& functions,
                   const Settings& settings)
    : Monitors(system, functions, settings,
               std::make_shared<const Crossings>(system.domain(), settings.lines)) {}

Monitors::Monitors(const System& system, const wannier::Functions& functions,
                   const Settings& settings, const std::shared_ptr<const Crossings>& crossings)
    : Recorder(system.domain().comm(), schedule_with_sources(settings, system), crossings) {
  for (const Vec2& point : settings.probes)
    functionals_.push_back(field_at(system.domain(), functions, point));
  if (settings.spectrum) {
    for (const System::PlacedSource& placed : system.sources()) {
      Functional& driven = functionals_.emplace_back();
      for (const Site site : placed.sites) driven.add(system.domain(), site, 1);
    }
  }
  functionals_.insert(functionals_.end(), crossings->parts().begin(), crossings->parts().end());
}

}  // namespace gyrowave::evolve

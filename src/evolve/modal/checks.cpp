#include "gyrowave/evolve/modal/checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/modal/window_modes.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::evolve {

void check_modal_settings(const Settings& settings) {
  if (settings.integrator == Integrator::kModes) {
    if (!settings.sources.empty()) {
      throw InputError("evolve.integrator",
                       "\"modes\" is for a wave without sources; remove [[evolve.source]], or use "
                       "\"chebyshev\"");
    }
    if (settings.damping.absorbs != Damping().absorbs) {
      throw InputError("evolve.integrator",
                       "\"modes\" is for a closed domain; remove [evolve.absorber], or use "
                       "\"chebyshev\"");
    }
    // Only the samples cost more in a longer run. So many take minutes, with a few hundred modes.
    constexpr double kMostSamples = 1e7;
    if (const double samples = settings.until / settings.probe_interval;
        settings.probes.size() + settings.lines.size() > 0 && samples > kMostSamples) {
      throw InputError("evolve.probe_interval",
                       fmt::format("it gives {:.3g} samples, and integrator = \"modes\" takes at "
                                   "most 1e7; raise it to {:g} or more",
                                   samples, settings.until / kMostSamples));
    }
  }
  if (needs_modes(settings) && !settings.envelope) {
    throw InputError(settings.window ? "evolve.window" : "evolve.integrator",
                     "there is no [evolve.envelope] to expand in modes");
  }
}

Interval modal_window(const model::LatticeModel& model, const Settings& settings) {
  constexpr Index kMeshPoints = 24;  // along each side of the zone; the gaps are refined from there
  check_modal_settings(settings);
  require_hermitian(
      model, settings.integrator == Integrator::kModes ? "evolve.integrator" : "evolve.window");
  if (settings.window) return *settings.window;
  const double frequency = settings.envelope.value().frequency;
  const zone::Survey survey = zone::survey_gaps(
      parallel::Communicator::self(), model::BulkSolver(model), kMeshPoints, model.orbitals());
  std::vector<std::string> gaps;
  for (const zone::Gap& gap : survey.gaps) {
    if (gap.range.contains(frequency)) return gap.range;
    gaps.push_back(fmt::format("{:.4f} to {:.4f}", gap.range.low, gap.range.high));
  }
  throw InputError(
      "evolve.window",
      fmt::format(
          "is missing, and evolve.envelope.frequency = {:g} lies in no gap of the model ({})",
          frequency,
          gaps.empty() ? "it has none" : fmt::format("they are {}", fmt::join(gaps, ", "))));
}

}  // namespace gyrowave::evolve

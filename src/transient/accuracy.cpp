#include "gyrowave/transient/accuracy.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/steady/band_solver.hpp"

namespace gyrowave::transient {

steady::Settings as_steady(const Setup& setup) {
  steady::Settings settings{{setup.window.middle()}, setup.tolerance, setup.settings.damping.loss};
  for (const evolve::Source& source : setup.settings.sources)
    settings.sources.push_back({source.at});
  settings.probes = setup.settings.probes;
  settings.lines = setup.settings.lines;
  return settings;
}

Accuracy choose_degree(const parallel::Communicator& comm, const Setup& setup,
                       const std::vector<Vec2>& currents) {
  // With this loss the steady field is like a wave that has run for some tens of steps. It must not
  // depend on the final time, or a run could not be extended.
  constexpr double kLossPerWidth = 0.06;
  steady::Settings settings{{setup.window.middle()},
                            setup.tolerance,
                            setup.settings.damping.loss + kLossPerWidth * setup.window.width()};
  for (const Vec2& at : currents) settings.sources.push_back({at});
  const tiles::Palette palette(setup.device);
  const steady::Point point =
      steady::BandSolver(comm, setup.device, palette, settings, settings.frequencies)
          .solve(setup.window.middle());
  if (!(point.error <= setup.tolerance))
    throw Error(fmt::format(
        "the field's error is still {:.1e} at the highest degree; raise device.tolerance",
        point.error));
  return {point.degree, point.error};
}

}  // namespace gyrowave::transient

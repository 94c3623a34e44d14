// How long an evolution runs, what drives it and what it records. This holds for any solver.
#pragma once

#include <optional>
#include <vector>

#include "gyrowave/evolve/shapes.hpp"

namespace gyrowave::evolve {

/// The frequencies at which the energy through the lines is resolved.
struct SpectrumSettings {
  Interval window;
  Index points = 0;
  /// The indices of lines. Without an incident line, the energy that the sources emit is taken as
  /// incident.
  std::optional<Index> incident = {};
  std::optional<Index> transmitted = {};
  std::optional<Index> reflected = {};
};

struct Schedule {
  double until = 0;
  std::vector<Source> sources;
  bool starts_at_rest = true;     ///< whether all the energy comes from the sources
  std::vector<double> snapshots;  ///< their times, ascending
  std::vector<Vec2> probes;
  std::vector<Line> lines;
  double probe_interval = 0;  ///< the time between the samples of probes and lines
  std::optional<SpectrumSettings> spectrum;
  std::optional<double> checkpoint_every;  ///< in simulated time
  double checkpoint_seconds = 0;           ///< the longest wall time between checkpoints

  /// The number of samples from t = 0 up to t.
  Index samples_until(double t) const {
    constexpr double kRounding = 1e-6;  // a sample that is due at t itself counts
    if (probes.empty() && lines.empty()) return 0;
    return std::lround(std::floor(t / probe_interval + kRounding)) + 1;
  }
};

}  // namespace gyrowave::evolve

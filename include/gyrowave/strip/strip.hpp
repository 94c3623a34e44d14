// The strip stage: modes over a list of kx, and the count of chiral modes.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/strip/census.hpp"

namespace gyrowave::strip {

enum class Profiles { kAll, kEdge, kNone };

struct Settings {
  Index half_width = 25;
  model::Cut cut;
  std::vector<double> kx;
  std::optional<Interval> window;
  Profiles profiles = Profiles::kAll;
  bool census = true;
};

/// The most unknowns for which the whole spectrum is solved.
inline constexpr Index kMostDenseUnknowns = 6000;

struct Strip {
  std::vector<Mode> modes;  ///< by kx, then by frequency; without their profiles
  std::vector<Census> census;
};

/// Collective: solves the strip, with kx shared out over the ranks, and writes it to the file.
Strip run(const parallel::Communicator& comm, const model::LatticeModel& model,
          const std::vector<model::TopologicalGap>& gaps, const Settings& settings, io::File& file,
          Reporter& reporter);

}  // namespace gyrowave::strip

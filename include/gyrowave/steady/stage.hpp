// The steady stage: Maxwell's equations in a device, at single frequencies.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/job/job.hpp"
#include "gyrowave/steady/point.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::steady {

struct Steady {
  Settings settings;
  std::vector<Point> points;  ///< in the order of the settings' frequencies
  /// The journal's file with each of the settings' maps. They may be far larger than the memory, so
  /// they stay there until they are written.
  std::vector<std::filesystem::path> map_files;
};

/// Collective. Throws Error if the tolerance cannot be reached at some frequency.
Steady compute(const device::Device& device, const Settings& settings, const job::Job& job);

/// Collective.
void write(io::File& file, const Steady& steady);

/// Collective: once the result is in place, removes the sweep's files from the journal.
void tidy(const io::Journal& journal);

/// The text of steady.xdmf for a finished file, which lies beside it as steady.h5; empty if it has
/// no maps.
std::string xdmf_text(const io::File& file);

}  // namespace gyrowave::steady

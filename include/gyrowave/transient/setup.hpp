// What an evolution by Maxwell's equations needs, beyond the settings of any evolution.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/strip/maxwell/plan.hpp"

namespace gyrowave::transient {

/// A strip whose mode an envelope may ride on.
struct Guide {
  strip::Plan plan;
  Vec2 origin = Vec2::Zero();  ///< where its cell 0 lies in the device
  int wall = 0;                ///< +1 or −1 if only its top or bottom wall is the device's
};

struct Setup {
  device::Device device;
  /// The domain's keys are not used. The sources are line currents.
  evolve::Settings settings;
  Interval window;          ///< the frequencies that are resolved
  double tolerance = 1e-3;  ///< of the field
  std::vector<Guide> guides = {};
  Lattice lattice = {};          ///< of the cells that snapshots store
  evolve::Rectangle cells = {};  ///< those cells
};

/// The frequencies that hold all of a source but about 1e-4 of its amplitude.
Interval spectrum_of(const evolve::Source& source);
/// The frequencies that the sources and the envelope need.
Interval needed_window(const evolve::Settings& settings);
/// The largest ratio of a window's width to its middle, for this device. With a wider one, the time
/// step would be too short to damp the waves of negative frequency, which grow in a perfectly
/// matched layer, or those of `has_growing_modes`.
double widest_window(const device::Device& device);

/// Whether a rod without dispersion has μ < |κ|. No real material has that at all frequencies, and
/// the equation may then have modes with ω² < 0, which grow. They lie far from any window, and a
/// step must damp them.
bool has_growing_modes(const device::Device& device);

/// Whether the device neither absorbs nor radiates.
bool conserves_energy(const Setup& setup);

}  // namespace gyrowave::transient

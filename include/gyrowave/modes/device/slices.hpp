// A window is cut into bands, each of which has its own tiles, and the bands into slices with a few
// dozen modes each. Slices are solved independently, and overlap a little, so that they can be
// joined without losing or repeating a mode.
#pragma once

#include "gyrowave/modes/device/eigenpairs.hpp"

namespace gyrowave::modes {

struct WindowSlice {
  Interval band;    ///< the frequencies for which its tiles are made
  Interval own;     ///< the slices' own ranges fill the window
  Interval range;   ///< what is solved: its own range, and a margin at each end
  Index count = 0;  ///< the modes in its own range, at kCountingDegree
};

/// The least margin of a slice that ends at this frequency. A mode's frequencies in two slices
/// differ by at most half of that.
inline double overlap_at(const DeviceSettings& settings, double frequency) {
  return 4 * settings.tolerance_at(frequency);
}

/// The ranges of frequency in which a dispersive ferrite of the device has infinitely many modes,
/// or makes the equation singular.
std::vector<Interval> singular_frequencies(const device::Device& device);

/// For each dispersive ferrite, the range from f₀ + fₘ/2 to f₀ + fₘ. Its ν is negative there, and
/// sweeps through the values at which the shortest waves on a rod's mesh resonate on its surface.
/// Those false modes move with the degree, so a search does not converge.
std::vector<Interval> frequencies_of_false_modes(const device::Device& device);

/// Whether DevicePencil::count_below is the same on every mesh that resolves the modes, so that it
/// gives each mode a number. That fails where a rod's permeability is negative.
bool inertia_numbers_modes(const device::Device& device, double frequency);
/// Whether that number is also the number of modes below the frequency.
bool inertia_counts_from_zero(const device::Device& device, double frequency);

/// The bands of the window, from the highest down.
std::vector<Interval> bands_of_window(const device::Device& device, Interval window);
/// The frequencies that a band's tiles must serve, with the widest margins.
Interval with_margins(Interval band);

/// Not collective: cuts a band into slices, in ascending order. The pencil is that of
/// `with_margins(band)`. `ends_window` says whether its lower and upper ends are those of the
/// search.
std::vector<WindowSlice> slices_of_band(DevicePencil& pencil, Interval band,
                                        std::array<bool, 2> ends_window);

/// The largest change of a frequency from one degree to another, in the same range. `numbered` is
/// inertia_numbers_modes; if it is false, each frequency is compared with the nearest.
double largest_change(const RangeSpectrum& one, const RangeSpectrum& other, bool numbered);

/// Where one slice hands over to the next.
struct Joint {
  Index end = 0;    ///< the lower slice's modes are taken up to this one, which is left out
  Index begin = 0;  ///< the upper slice's are taken from this one on
  bool is_proved = false;
};

/// Joins two slices within `zone`, which both have solved. `error` bounds the difference between
/// their frequencies of one mode.
Joint join_slices(const RangeSpectrum& lower, const RangeSpectrum& upper, Interval zone,
                  double error, bool numbered);

}  // namespace gyrowave::modes

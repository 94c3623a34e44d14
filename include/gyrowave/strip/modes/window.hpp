// Between a window of frequencies or energies, and the eigenvalues that belong to it.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// The size of the frequencies or energies, to which their tolerances refer. It is 1 for a crystal.
double frequency_unit(const Section& section);

/// An error of a frequency or an energy that is not worth a warning.
double negligible_error(const Section& section);

/// The most that the frequency can be off if the eigenvalue is off by this much.
double frequency_error(const Section& section, Complex value, double error);

/// Whether the eigenvalue is in the window, or within rounding of one of its ends.
bool is_in_window(const Section& section, Interval window, Complex value);

/// Runs a search in a window at this kx. If the eigensolver fails, the Error that leaves says which
/// keys to change.
void explaining_failure(double kx, const std::function<void()>& search);

}  // namespace gyrowave::strip

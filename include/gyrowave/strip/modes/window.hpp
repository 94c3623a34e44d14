// Conversions between a window of frequencies or energies and the eigenvalues of a strip's matrix.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// The typical size of the frequencies or energies. Their tolerances are relative to it. It is 1
/// for a crystal.
double frequency_unit(const Section& section);

/// The largest error of a frequency or an energy that draws no warning.
double negligible_error(const Section& section);

/// A bound on the frequency's error, from a bound on the eigenvalue's error.
double frequency_error(const Section& section, Complex value, double error);

/// Whether the eigenvalue is in the window, or within rounding of one of its ends.
bool is_in_window(const Section& section, Interval window, Complex value);

/// Runs a search for modes at this kx. If the eigensolver throws an Error, this adds the kx to its
/// message, and which keys the user should change.
void explaining_failure(double kx, const std::function<void()>& search);

}  // namespace gyrowave::strip

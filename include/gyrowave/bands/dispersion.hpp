// What the dispersion of a ferrite means for the results of the bands stage.
#pragma once

#include "gyrowave/bands/bands.hpp"

namespace gyrowave::bands {

/// How many bands are surveyed: `count`, or with a window all those that reach below its top.
/// Throws InputError if those are too many.
Index bands_to_survey(const SolverCache& solvers, const Settings& settings);

/// Replaces the frequencies outside `known` by NaN.
void blank_unknown(RealMatrix& frequencies, Interval known);
/// The same for a survey, which also loses its gaps that reach outside. Returns the parts of those
/// that lie within.
std::vector<zone::Gap> blank_unknown(zone::Survey& survey, Interval known);
/// The same for all the results, with a warning of what is lost.
void blank_unknown(Bands& bands, const SolverCache& solvers, Reporter& reporter);

/// For a crystal whose ferrites are frozen: roughly where the gap nearest to their frequency would
/// be with dispersion. Its width is negative if it would close. It is empty if there is no such
/// ferrite or gap, if the lattice has no size, or if a singular frequency is too near.
std::optional<zone::Gap> gap_with_dispersion(const crystal::Crystal& crystal,
                                             const zone::Survey& survey);
/// That in words, beside the frozen crystal's gap.
std::string describe_dispersion(const zone::Gap& dispersive, const zone::Survey& frozen);

}  // namespace gyrowave::bands

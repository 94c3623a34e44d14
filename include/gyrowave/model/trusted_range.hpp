// Compares a model's gaps with its crystal's. A gap is trusted only where both have it.
#pragma once

#include "gyrowave/model/gap.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::model {

/// The part of a model's gap that lies in the crystal's gap above the same band; {0, 0} if none.
Interval shared_part(const zone::Gap& gap, const std::vector<zone::Gap>& crystal);

/// The gaps of a model with their Chern numbers, and with `crystal_range` unless `crystal` is null.
std::vector<TopologicalGap> topological_gaps(const zone::Survey& model,
                                             const zone::Survey* crystal);

/// Whether the model's lowest `bands` bands have a non-zero total Chern number, although in the
/// crystal they touch the next band, so that theirs is undefined.
bool invents_chern_number(const zone::Survey& model, const zone::Survey& crystal, Index bands);

/// The longest run of consecutive bands that are `accurate`; empty if none is. Of a dispersive
/// crystal, only the bands that reach into its window are `known`, and the run with the most of
/// those comes first.
parallel::Range best_run_of_bands(const std::vector<bool>& accurate,
                                  const std::vector<bool>& known);

/// Narrows `range` to frequencies at which the model and the crystal agree about the gaps; empty if
/// none are left. It removes:
/// - the frequencies at which one has a gap and the other a band, except for a small mismatch at
///   the edge of a shared gap (within 1% of the frequency and half of the shared width);
/// - the overlap of two bands between which invents_chern_number holds.
///
/// Of the remaining pieces it returns the one with the main gap. That is the widest gap relative to
/// its frequency, preferring those with a non-zero Chern number. If no piece has a gap, it returns
/// the widest piece.
std::optional<Interval> where_gaps_agree(Interval range, const zone::Survey& model,
                                         const zone::Survey& crystal);

}  // namespace gyrowave::model

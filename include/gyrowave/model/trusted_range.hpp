// A model's gap counts only where its crystal has that gap.
#pragma once

#include "gyrowave/model/gap.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::model {

/// The part of a model's gap that lies in the crystal's gap above the same band; {0, 0} if none.
Interval shared_part(const zone::Gap& gap, const std::vector<zone::Gap>& crystal);

/// The gaps of a model's survey with their Chern numbers. `crystal` may be null.
std::vector<TopologicalGap> topological_gaps(const zone::Survey& model,
                                             const zone::Survey* crystal);

/// Whether the model's lowest `bands` bands have a Chern number other than 0, while in the crystal
/// they touch the next band and have none.
bool invents_chern_number(const zone::Survey& model, const zone::Survey& crystal, Index bands);

/// Cuts out of `range` the frequencies at which one of the model and the crystal has a gap and the
/// other a band, and those of two bands between which the model invents a Chern number. A sliver
/// at the edge of a shared gap stays, if it is within 1% of the frequency and half of the
/// shared width. Of the pieces that are left, it returns the one with the main gap: the widest for
/// its frequency, of those with a Chern number if there are any. Without a gap it is the widest.
std::optional<Interval> where_gaps_agree(Interval range, const zone::Survey& model,
                                         const zone::Survey& crystal);

}  // namespace gyrowave::model

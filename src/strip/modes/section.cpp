#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

double Section::resolution() const {
  // The eigensolvers' own error, and the rounding of diagonal entries that include a large origin.
  constexpr double kSolverRounding = 1e-12;
  constexpr double kEntryRounding = 4 * std::numeric_limits<double>::epsilon();
  return kSolverRounding * unit_ + kEntryRounding * std::abs(origin_);
}

std::vector<Range> Section::features(Index depth) const {
  std::vector<Range> near{{rows_.begin, rows_.begin + depth}, {rows_.end - depth, rows_.end}};
  if (has_domain_wall()) near.push_back({-depth, depth});
  return near;
}

std::vector<Range> Section::edge_hints() const {
  // Most edge modes die away within this many rows. Solving those first pays only if they are a
  // small part of the strip.
  constexpr Index kEdgeRows = 150;
  constexpr Index kFewestRows = 12 * kEdgeRows;
  if (inner_rows().size() < kFewestRows) return {};
  std::vector<Range> near = features(kEdgeRows);
  std::ranges::sort(near, {}, &Range::begin);
  std::vector<Range> hints;
  for (const Range rows : near) {
    const Range within = (rows & rows_).shifted(-rows_.begin);
    if (!hints.empty() && hints.back().end >= within.begin * per_row())
      hints.back().end = std::max(hints.back().end, within.end * per_row());
    else
      hints.push_back({within.begin * per_row(), within.end * per_row()});
  }
  return hints;
}

Matrix Section::profile_within(double kx, const Partition& partition, const Vector& vector,
                               Range rows) const {
  if (rows.size() == 0) return {};
  const Index first = (rows.begin - rows_.begin) * per_row() - partition.mine.begin;
  return profile(kx, rows.begin,
                 vector.segment(first, rows.size() * per_row()).reshaped(per_row(), rows.size()));
}

int Section::useful_ranks(int ranks) const {
  // With fewer unknowns on each rank, communication costs more time than the ranks save.
  constexpr Index kFewestUnknowns = 10000;
  return static_cast<int>(
      std::clamp<Index>(size() / kFewestUnknowns, 1, std::min<Index>(ranks, most_ranks())));
}

}  // namespace gyrowave::strip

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

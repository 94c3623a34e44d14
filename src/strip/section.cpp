#include "gyrowave/strip/section.hpp"

namespace gyrowave::strip {

std::vector<Range> Section::features(Index depth) const {
  std::vector<Range> near{{rows_.begin, rows_.begin + depth}, {rows_.end - depth, rows_.end}};
  if (has_domain_wall()) near.push_back({-depth, depth});
  return near;
}

}  // namespace gyrowave::strip

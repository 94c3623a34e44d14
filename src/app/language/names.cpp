#include "gyrowave/app/language/names.hpp"

#include <algorithm>
#include <numeric>

namespace gyrowave::app {

namespace {

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1),
                             cost[i - 1][j] + 1, cost[i][j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

}  // namespace

std::optional<std::string> likely_meant(const std::string& name,
                                        const std::vector<std::string>& known) {
  constexpr std::size_t kLongestName = 100;   // far longer than any key; it bounds the work
  constexpr std::size_t kLettersPerTypo = 4;  // one typo is allowed, and more in a longer name
  constexpr std::size_t kShortestPrefix = 3;  // fewer letters would match by chance
  if (known.empty() || name.size() > kLongestName) return std::nullopt;
  std::string nearest =
      std::ranges::min(known, {}, [&](const std::string& k) { return edit_distance(name, k); });
  if (edit_distance(name, nearest) <= 1 + nearest.size() / kLettersPerTypo) return nearest;
  // The name may be an abbreviation, such as eps for epsilon, or have extra letters at its end.
  for (const std::string& other : known) {
    if (std::min(name.size(), other.size()) >= kShortestPrefix &&
        (other.starts_with(name) || name.starts_with(other)))
      return other;
  }
  return std::nullopt;
}

}  // namespace gyrowave::app

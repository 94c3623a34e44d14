// The kinds of value that a key can take.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "gyrowave/app/json.hpp"

namespace gyrowave::app {

/// A key of one of these dimensions may also be given in mm, GHz or ns, with that ending on its
/// name.
enum class Dimension { kNone, kLength, kFrequency, kTime };

/// The values that a key allows.
struct Rule {
  /// Those values in words, to follow "must be" in a message.
  std::string description;
  /// Returns the value in a standard form (24 for 24.0, words in lower case), or nothing if it is
  /// not allowed.
  std::function<std::optional<Json>(const Json&)> accept;
  Dimension dimension = Dimension::kNone;  ///< pairs and lists have that of their items
};

namespace rules {

/// The same rule, for a quantity of this dimension.
Rule length(Rule rule);
Rule frequency(Rule rule);
Rule time(Rule rule);

Rule boolean();
/// A whole number from low to high; 24.0 counts as one.
Rule integer(long low, long high);
Rule real(double low, double high);
/// A number above zero, up to high.
Rule positive(double high);
/// One of these words, in any letter case.
Rule word(const std::vector<std::string>& words);
/// Any text of one line, up to 4096 bytes.
Rule text();
Rule one_of(const std::vector<long>& numbers);
/// A list of two values that both obey `each`. The description calls it `names`, such as "[x, y]".
Rule pair(const std::string& names, const Rule& each);
/// [low, high] with low ≤ high, or low < high if `open`.
Rule interval(const Rule& each, bool open);
Rule list(const Rule& each);
Rule either(const Rule& first, const Rule& second);

}  // namespace rules
}  // namespace gyrowave::app

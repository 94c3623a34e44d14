// How much a file's numbers were rounded, judged from the way they are written.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <string_view>

#include "gyrowave/core/types.hpp"

namespace gyrowave::exchange {

/// H(R), by the three components of R.
using Blocks = std::map<std::array<Index, 3>, Matrix>;

/// A file is taken to round to its finest decimal place or to its greatest number of significant
/// digits, whichever is the coarser for the number at hand.
class Digits {
 public:
  /// Takes note of a valid number. On-site terms may be long only because of their offset.
  void see(std::string_view number, bool onsite);

  /// The last place of a file that has six decimals or more and no exponents; else 0.
  double fixed_unit() const;
  /// The widest gap that the rounding could open where bands touch. It is 0 for short numbers, as
  /// people type them. Numbers that end in several zeros are taken to be exact too.
  double widest_false_gap(const Blocks& blocks) const;

 private:
  double unit_of(double x) const;

  int finest_place_ = std::numeric_limits<int>::max();  // as a power of ten
  int most_digits_ = 0;
  int most_hopping_digits_ = 0;
  int most_hopping_decimals_ = 0;  // of those without an exponent
  bool has_exponents_ = false;
};

}  // namespace gyrowave::exchange

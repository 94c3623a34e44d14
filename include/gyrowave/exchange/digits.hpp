// How much a file's numbers were rounded, judged from the way they are written.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <string_view>

#include "gyrowave/core/types.hpp"

namespace gyrowave::exchange {

/// The hopping matrices H(R), keyed by the three integer components of the lattice vector R.
using Blocks = std::map<std::array<Index, 3>, Matrix>;

/// Infers a file's number format from the numbers in it. Each number is taken to be rounded either
/// to the finest decimal place in the file, or to the greatest number of significant digits in the
/// file, whichever is the coarser for that number.
class Digits {
 public:
  /// Records the format of a valid number. On-site terms do not count as evidence that a program
  /// wrote the file, since a large zero of energy gives even a typed one many digits.
  void record(std::string_view number, bool onsite);

  /// The value of the last decimal place, such as 1e-6, if the file has no exponents and some
  /// hopping has six decimals or more. Otherwise 0.
  double fixed_unit() const;
  /// The widest gap that the rounding could open between bands that really touch. Short numbers, as
  /// people type them, are taken to be exact, and so are numbers that end in two zeros or more.
  double widest_false_gap(const Blocks& blocks) const;

 private:
  /// The value of the place to which x was rounded.
  double unit_of(double x) const;

  int finest_place_ = std::numeric_limits<int>::max();  // as a power of ten
  int most_digits_ = 0;
  int most_hopping_digits_ = 0;
  int most_hopping_decimals_ = 0;  // of those without an exponent
  bool has_exponents_ = false;
};

}  // namespace gyrowave::exchange

#include "gyrowave/exchange/digits.hpp"

#include <charconv>

namespace gyrowave::exchange {
namespace {

/// Programs write at least this many decimals or significant digits.
constexpr int kProgramDigits = 6;
/// A number with this many significant digits is as precise as a double.
constexpr int kDoubleDigits = 16;

}  // namespace

void Digits::record(std::string_view number, bool onsite) {
  int digits = 0;
  int decimals = 0;
  bool after_point = false;
  std::size_t at = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  for (; at < number.size(); ++at) {
    const char c = number[at];
    if (c == '.') {
      after_point = true;
      continue;
    }
    if (c < '0' || c > '9') break;
    digits += digits > 0 || c != '0' ? 1 : 0;
    decimals += after_point ? 1 : 0;
  }
  if (digits == 0) return;
  int exponent = 0;
  const bool has_exponent = at < number.size();
  at = number.find_first_of("-0123456789", at);
  if (at != std::string_view::npos)
    std::from_chars(number.data() + at, number.data() + number.size(), exponent);
  has_exponents_ |= has_exponent;
  finest_place_ = std::min(finest_place_, exponent - decimals);
  most_digits_ = std::max(most_digits_, digits);
  if (onsite) return;
  most_hopping_digits_ = std::max(most_hopping_digits_, digits);
  if (!has_exponent) most_hopping_decimals_ = std::max(most_hopping_decimals_, decimals);
}

double Digits::fixed_unit() const {
  return !has_exponents_ && most_hopping_decimals_ >= kProgramDigits ? std::pow(10.0, finest_place_)
                                                                     : 0;
}

double Digits::unit_of(double x) const {
  const int leading = static_cast<int>(std::floor(std::log10(std::abs(x))));
  return std::pow(10.0, std::max(finest_place_, leading + 1 - most_digits_));
}

double Digits::widest_false_gap(const Blocks& blocks) const {
  // A number that is a multiple of this many units in its last place, and so ends in two zeros, is
  // far more likely to be exact than to have been rounded.
  constexpr double kRound = 100;
  // Rounding typically opens a gap of two standard deviations of an entry of H(k). This allows a
  // margin of four on that.
  constexpr double kDeviations = 8;
  const bool typed = most_hopping_digits_ < kProgramDigits && fixed_unit() == 0;
  if (typed || blocks.empty() ||
      (most_digits_ >= kDoubleDigits && has_exponents_ && most_hopping_digits_ >= kDoubleDigits))
    return 0;
  const double finest = std::pow(10.0, finest_place_);
  const double all_digits = finest * std::pow(10.0, most_digits_);
  const auto error_unit = [&](double x) {
    if (x == 0) return 0.0;
    const double unit = std::abs(x) < all_digits ? finest : unit_of(x);
    const double rounds = x / (kRound * unit);
    return std::abs(rounds - std::rint(rounds)) < 0.5 / kRound && std::abs(rounds) > 0.5 ? 0 : unit;
  };
  const Index count = blocks.begin()->second.rows();
  RealMatrix variance = RealMatrix::Zero(count, count);
  RealVector worst = RealVector::Zero(count);
  for (const auto& [r, block] : blocks) {
    for (Index q = 0; q < count; ++q) {
      for (Index p = 0; p < count; ++p) {
        const Vec2 units(error_unit(block(p, q).real()), error_unit(block(p, q).imag()));
        // An error that is uniform within ± unit/2 has the variance unit²/12.
        variance(p, q) += units.squaredNorm() / 12;
        worst[p] += units.sum() / 2;
      }
    }
  }
  // Each of two eigenvalues moves by no more than the largest sum of the errors in a row.
  return std::min(2 * worst.maxCoeff(), kDeviations * std::sqrt(variance.maxCoeff()));
}

}  // namespace gyrowave::exchange

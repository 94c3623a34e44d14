#include "support/stated_figures.hpp"

#include <algorithm>
#include <cmath>

namespace gyrowave::fixtures {
namespace {

double half_of_last_digit(const std::string& figure) {
  const std::size_t e = std::min(figure.find('e'), figure.size());
  const std::size_t point = figure.find('.');
  const int decimals = point < e ? static_cast<int>(e - point - 1) : 0;
  const int exponent = e < figure.size() ? std::stoi(figure.substr(e + 1)) : 0;
  return std::pow(10.0, exponent - decimals) / 2;
}

}  // namespace

bool rounds_to(double value, const std::string& figure) {
  return rounds_to_at_most(value, figure) && rounds_to_at_least(value, figure);
}

bool rounds_to_at_most(double value, const std::string& figure) {
  return value <= std::stod(figure) + half_of_last_digit(figure);
}

bool rounds_to_at_least(double value, const std::string& figure) {
  return value >= std::stod(figure) - half_of_last_digit(figure);
}

}  // namespace gyrowave::fixtures

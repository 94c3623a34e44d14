#include "gyrowave/app/schema/rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include "gyrowave/core/text.hpp"

namespace gyrowave::app::rules {
namespace {

using Accepted = std::optional<Json>;

/// Whether the value is a number in [low, high]. It is false for NaN.
bool within(const Json& value, double low, double high) {
  return value.is_number() && value.get<double>() >= low && value.get<double>() <= high;
}

/// The list with each item in its standard form; nothing if any item is not allowed.
Accepted accept_each(const Rule& each, const Json& value) {
  if (!value.is_array()) return {};
  Json result = Json::array();
  for (const Json& item : value) {
    const Accepted accepted = each.accept(item);
    if (!accepted) return {};
    result.push_back(*accepted);
  }
  return result;
}

}  // namespace

Rule length(Rule rule) {
  rule.dimension = Dimension::kLength;
  return rule;
}

Rule frequency(Rule rule) {
  rule.dimension = Dimension::kFrequency;
  return rule;
}

Rule time(Rule rule) {
  rule.dimension = Dimension::kTime;
  return rule;
}

Rule boolean() {
  return {"true or false",
          [](const Json& value) { return value.is_boolean() ? Accepted(value) : Accepted(); }};
}

Rule integer(long low, long high) {
  return {fmt::format("a whole number from {} to {}", low, high),
          [=](const Json& value) -> Accepted {
            if (!within(value, static_cast<double>(low), static_cast<double>(high))) return {};
            const double number = value.get<double>();
            return number == std::round(number) ? Accepted(std::lround(number)) : Accepted();
          }};
}

Rule real(double low, double high) {
  return {fmt::format("a number from {:g} to {:g}", low, high), [=](const Json& value) {
            return within(value, low, high) ? Accepted(value.get<double>()) : Accepted();
          }};
}

Rule positive(double high) {
  constexpr double kLeast = 1e-300;  // its reciprocal is still finite
  return {fmt::format("a positive number up to {:g}", high), real(kLeast, high).accept};
}

Rule word(const std::vector<std::string>& words) {
  return {fmt::format("\"{}\"", fmt::join(words, "\" or \"")), [=](const Json& value) -> Accepted {
            if (!value.is_string()) return {};
            const std::string text = lower_case(value);
            return std::ranges::count(words, text) > 0 ? Accepted(text) : Accepted();
          }};
}

Rule one_of(const std::vector<long>& numbers) {
  return {fmt::format("one of {}", fmt::join(numbers, ", ")), [=](const Json& value) -> Accepted {
            for (const long number : numbers) {
              if (value == number) return Json(number);
            }
            return {};
          }};
}

Rule pair(const std::string& names, const Rule& each) {
  return {
      fmt::format("{}, each {}", names, each.description),
      [=](const Json& value) { return value.size() == 2 ? accept_each(each, value) : Accepted(); },
      each.dimension};
}

Rule interval(const Rule& each, bool open) {
  const Rule both =
      pair(open ? "[low, high] with low < high" : "[low, high] with low ≤ high", each);
  return {both.description,
          [=](const Json& value) {
            Accepted ends = both.accept(value);
            if (ends && ((*ends)[0] > (*ends)[1] || (open && (*ends)[0] == (*ends)[1])))
              ends.reset();
            return ends;
          },
          each.dimension};
}

Rule list(const Rule& each) {
  return {"a list, each item " + each.description,
          [=](const Json& value) { return accept_each(each, value); }, each.dimension};
}

Rule either(const Rule& first, const Rule& second) {
  return {first.description + "; or " + second.description, [=](const Json& value) {
            const Accepted accepted = first.accept(value);
            return accepted ? accepted : second.accept(value);
          }};
}

Rule text() {
  constexpr std::size_t kMostBytes = 4096;  // the longest path that Linux allows
  return {"text in quotes", [](const Json& value) -> Accepted {
            if (!value.is_string()) return {};
            const auto& given = value.get_ref<const std::string&>();
            const bool printable =
                std::ranges::none_of(given, [](unsigned char c) { return c < ' ' || c == 127; });
            // Dropping the invalid bytes and replacing them agree only if there are none.
            const bool unicode = value.dump(-1, ' ', false, Json::error_handler_t::ignore) ==
                                 value.dump(-1, ' ', false, Json::error_handler_t::replace);
            return printable && unicode && !given.empty() && given.size() <= kMostBytes
                       ? Accepted(value)
                       : Accepted();
          }};
}

}  // namespace gyrowave::app::rules

// Converts the JSON values of a resolved case to C++ types.
#pragma once

#include <map>
#include <optional>
#include "gyrowave/app/json.hpp"
#include "gyrowave/model/wall.hpp"

namespace gyrowave::app {

/// The speed of light. Divided by the lattice constant in mm, it is the unit of frequency in GHz.
inline constexpr double kLightMillimetresPerNanosecond = 299.792458;

inline Vec2 to_point(const Json& value) {
  return {value.at(0).get<double>(), value.at(1).get<double>()};
}
inline std::vector<Vec2> to_points(const Json& list) {
  std::vector<Vec2> points;
  points.reserve(list.size());
  for (const Json& value : list) points.push_back(to_point(value));
  return points;
}
inline double to_radians(double degrees) { return degrees * kPi / 180; }
inline Interval to_interval(const Json& value) { return {value.at(0), value.at(1)}; }
/// The items of a repeated table; an empty list if the case has none.
inline Json items(const Json& table, const char* name) { return table.value(name, Json::array()); }

/// The value of a key that may be absent.
template <class T>
std::optional<T> optional(const Json& table, const char* name) {
  return table.contains(name) ? std::optional(table[name].get<T>()) : std::nullopt;
}

/// The meaning of a key whose value is one of several words.
template <class T>
T choice(const Json& word, const std::map<std::string, T>& meanings) {
  return meanings.at(word.get<std::string>());
}

/// Where the table [wall] ends the lattice.
inline model::Cut to_cut(const Json& wall) {
  // With metal walls, the wall stage chooses the cut later. Until then it is put at the metal.
  if (wall.contains("metal")) return {wall["metal"], wall["metal"]};
  return {wall.at("cut").at(0), wall.at("cut").at(1)};
}

/// A result that has no value is NaN until it is written to a file, and null when it is read back.
inline double number_or_nan(const Json& value) {
  return value.is_null() ? std::numeric_limits<double>::quiet_NaN() : value.get<double>();
}

}  // namespace gyrowave::app

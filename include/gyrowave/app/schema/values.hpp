// Resolved JSON values as C++ ones.
#pragma once

#include <map>
#include <optional>
#include "gyrowave/app/json.hpp"
#include "gyrowave/model/wall.hpp"

namespace gyrowave::app {

inline Vec2 to_point(const Json& value) {
  return {value.at(0).get<double>(), value.at(1).get<double>()};
}
inline Interval to_interval(const Json& value) { return {value.at(0), value.at(1)}; }
inline Json items(const Json& table, const char* name) { return table.value(name, Json::array()); }

template <class T>
std::optional<T> optional(const Json& table, const char* name) {
  return table.contains(name) ? std::optional(table[name].get<T>()) : std::nullopt;
}

template <class T>
T choice(const Json& word, const std::map<std::string, T>& meanings) {
  return meanings.at(word.get<std::string>());
}

inline model::Cut to_cut(const Json& wall) {
  // A calibration chooses its own cut; until then, the metal bounds the domain.
  if (wall.contains("metal")) return {wall["metal"], wall["metal"]};
  return {wall.at("cut").at(0), wall.at("cut").at(1)};
}

}  // namespace gyrowave::app

// Lower case, for comparing names without regard to letter case.
#pragma once

#include <string>

namespace gyrowave {

/// Only the letters A to Z change, whatever the locale.
inline std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

}  // namespace gyrowave

// The plain letters that word processors, web pages and other keyboards replace by look-alikes.
#pragma once

#include <string>
#include <string_view>

namespace gyrowave::app {

struct Letter {
  /// The ASCII letter that is meant; or the first byte as it is; or 0 for one that does not show.
  char plain = 0;
  std::size_t bytes = 1;
};

/// The first letter of a UTF-8 text that is not empty. Any line end is '\n', and any space ' '.
Letter first_letter(std::string_view text);

}  // namespace gyrowave::app

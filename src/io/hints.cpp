#include "gyrowave/io/hints.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "gyrowave/core/error.hpp"

namespace gyrowave::io {

MpiIoHints::MpiIoHints(const parallel::Communicator& comm) {
  constexpr const char* kVariable = "GYROWAVE_MPIIO_HINTS";
  // The MPI launcher need not pass the environment on to other nodes, so the root's value is used.
  const char* given = std::getenv(kVariable);
  std::string text = given != nullptr ? given : "";
  comm.broadcast(text);
  std::ranges::replace_if(
      text, [](char c) { return c == ',' || c == ';'; }, ' ');

  std::vector<std::pair<std::string, std::string>> hints;
  std::istringstream items(text);
  for (std::string item; items >> item;) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos || equals == 0 || equals + 1 == item.size())
      throw InputError(kVariable, "expected key=value, such as striping_factor=16; found " + item);
    if (equals >= MPI_MAX_INFO_KEY || item.size() - equals >= MPI_MAX_INFO_VAL)
      throw InputError(kVariable, item + " is longer than MPI allows");
    hints.emplace_back(item.substr(0, equals), item.substr(equals + 1));
  }
  if (!hints.empty()) MPI_Info_create(&info_);
  for (const auto& [key, value] : hints) MPI_Info_set(info_, key.c_str(), value.c_str());
}

MpiIoHints::~MpiIoHints() {
  if (info_ != MPI_INFO_NULL) MPI_Info_free(&info_);
}

}  // namespace gyrowave::io

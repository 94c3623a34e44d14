#include "gyrowave/strip/sweep/mode_table.hpp"

namespace gyrowave::strip {

void write_modes(io::File& file, const std::string& group, const std::vector<Mode>& modes,
                 ModeColumns columns) {
  const auto column = [&](const std::string& name, const auto& value_of, const std::string& units) {
    std::vector<std::remove_cvref_t<std::invoke_result_t<decltype(value_of), Mode>>> values;
    values.reserve(modes.size());
    for (const Mode& mode : modes) values.push_back(std::invoke(value_of, mode));
    file.write(group + "/" + name, values, units);
  };
  column("kx", &Mode::kx, "radians per cell");
  column("frequency", &Mode::frequency, "2πc/a");
  column("velocity", &Mode::velocity, "c");
  column(
      "side", [](const Mode& mode) { return static_cast<Index>(mode.side); },
      "-1 bottom, 0 bulk, 1 top");
  if (columns == ModeColumns::kDispersion) return;
  column("growth_rate", &Mode::growth_rate, "c/a");
  column("position", &Mode::position, "half widths");
  column("decay_length", &Mode::decay_length, "a");
  column("branch", &Mode::branch, "1");
}

}  // namespace gyrowave::strip

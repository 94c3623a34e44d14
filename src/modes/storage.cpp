#include "gyrowave/modes/storage.hpp"

namespace gyrowave::modes {
namespace {

/// Calls visit(name, member, units) for each number of a mode.
void for_each_resonance_number(const auto& visit) {
  visit("frequency", &Resonance::frequency, "2πc/a");
  visit("spread", &Resonance::spread, "a");
  visit("participation", &Resonance::participation, "cells");
  visit("edge_share", &Resonance::edge_share, "fraction");
}

}  // namespace

void write_resonances(io::File& file, const std::vector<Resonance>& modes) {
  for_each_resonance_number([&](const char* name, double Resonance::*member, const char* units) {
    std::vector<double> values(modes.size());
    std::ranges::transform(modes, values.begin(), member);
    file.write(name, values, units);
  });
  std::vector<Vec2> centres(modes.size());
  std::ranges::transform(modes, centres.begin(), &Resonance::centre);
  file.write("centre", centres, "a");
}

std::vector<Resonance> read_resonances(const io::File& file) {
  const std::vector<Vec2> centres = file.read_points("centre");
  std::vector<Resonance> modes(centres.size());
  for (std::size_t i = 0; i < modes.size(); ++i) modes[i].centre = centres[i];
  for_each_resonance_number(
      [&](const char* name, double Resonance::*member, const char* /*units*/) {
        const std::vector<double> values = file.read<double>(name);
        for (std::size_t i = 0; i < modes.size(); ++i) modes[i].*member = values.at(i);
      });
  return modes;
}

}  // namespace gyrowave::modes

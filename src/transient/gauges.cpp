#include "gyrowave/transient/gauges.hpp"

namespace gyrowave::transient {

Gauges::Gauges(const TiledDevice& device, const evolve::Schedule& schedule) {
  const Index probes = std::ssize(schedule.probes);
  rows_ = probes + (schedule.spectrum ? std::ssize(schedule.sources) : 0);
  // The points of each line, by their tiles. That order does not depend on the ranks.
  std::vector<std::multimap<Index, std::array<Gauge, 2>>> on_lines(schedule.lines.size());
  for (std::size_t family = 0; family < device.families().size(); ++family) {
    const std::vector<Index>& members = device.families()[family].tiles;
    const TileModel& model = device.model(family);
    Index row = 0;
    for (const tiles::Reading& reading : device.families()[family].readings) {
      const Index column = std::ranges::lower_bound(members, reading.tile) - members.begin();
      const Gauge field{reading.purpose, family, column,
                        model.readings.row(row).head(model.size()).transpose()};
      if (reading.purpose < probes) {
        gauges_.push_back(field);
      } else {
        on_lines[reading.purpose - probes].emplace(
            reading.tile,
            std::array{field, Gauge{0, family, column, model.readings.row(row + 1).transpose()}});
      }
      row += 2;
    }
    for (Index column = 0; column < std::ssize(members) && schedule.spectrum; ++column) {
      const std::vector<Index>& ports = device.layout().tiles[members[column]].ports;
      for (Index i = 0; i < std::ssize(ports); ++i)
        gauges_.push_back({probes + ports[i], family, column, model.at_ports.row(i).transpose()});
    }
  }

  const Index first_tile =
      tiles::tiles_of(device.layout(), device.comm().rank(), device.comm().size()).begin;
  for (Index line = 0; line < std::ssize(on_lines); ++line) {
    Index all = 0;
    Index before = 0;
    for (const tiles::Reading& reading : device.readings()) {
      if (reading.purpose != probes + line) continue;
      ++all;
      before += reading.tile < first_tile ? 1 : 0;
    }
    for (const int which : {0, 1}) {
      runs_.push_back(parallel::Range{0, std::ssize(on_lines[line])}.shifted(total_ + before));
      total_ += all;
      for (const auto& [tile, pair] : on_lines[line])
        gauges_.emplace_back(pair[which]).row = rows_++;
    }
  }
}

Vector Gauges::read(const Blocks& state) const {
  Vector values = Vector::Zero(rows_);
  for (const auto& [row, family, column, weights] : gauges_)
    values[row] = weights.cwiseProduct(state[family].col(column).head(weights.size())).sum();
  return values;
}

}  // namespace gyrowave::transient

// What the recorder reads from the tiles: probes, the field at the sources, and the points of the
// lines.
#pragma once

#include "gyrowave/evolve/monitors/recorder.hpp"
#include "gyrowave/transient/tiled_device.hpp"

namespace gyrowave::transient {

/// Each point of a line belongs wholly to the rank of its tile.
class Gauges final : public evolve::LineSignals {
 public:
  /// Not collective. It refers to the device.
  Gauges(const TiledDevice& device, const evolve::Schedule& schedule);

  /// This rank's values in a state, in the rows of evolve::Recorder::Evaluator.
  Vector read(const Blocks& state) const;

  Matrix gather(const Matrix& values) const override { return values; }
  const std::vector<parallel::Range>& runs() const override { return runs_; }
  Index total() const override { return total_; }

 private:
  struct Gauge {
    Index row = 0;
    std::size_t family = 0;
    Index column = 0;
    Vector weights;  // of the start of the tile's state
  };

  std::vector<Gauge> gauges_;
  Index rows_ = 0;
  std::vector<parallel::Range> runs_;
  Index total_ = 0;
};

}  // namespace gyrowave::transient

// Snapshots and probe samples, written collectively to evolve.h5.
#pragma once

#include "gyrowave/evolve/probes.hpp"
#include "gyrowave/evolve/system.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

struct Snapshot {
  double time = 0;
  double norm = 0;  ///< Σ|a|²
  double energy = 0;
  Vec2 centre;  ///< the mean position under |a|²; the origin if the field is zero
};

/// Every method is collective. It refers to what it is constructed from.
class Recorder {
 public:
  Recorder(io::File& file, System& system, const wannier::Functions& functions,
           const Settings& settings, Index probe_samples);

  void add_snapshot(double time, std::span<const Complex> state);
  void add_probe_samples(const std::vector<Complex>& samples);
  /// Writes the snapshots' totals, and returns them.
  std::vector<Snapshot> finish();

 private:
  io::File& file_;
  System& system_;
  const wannier::Functions& functions_;
  const Settings& settings_;
  Index probe_rows_ = 0;
  std::vector<Snapshot> snapshots_;
};

}  // namespace gyrowave::evolve

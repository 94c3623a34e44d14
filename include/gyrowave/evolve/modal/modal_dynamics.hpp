// The evolution of a start that is projected onto the modes in a window.
#pragma once

#include "gyrowave/evolve/lattice/lattice_dynamics.hpp"
#include "gyrowave/evolve/modal/mode_sum.hpp"
#include "gyrowave/evolve/stage.hpp"

namespace gyrowave::evolve {

/// It shares the state, the monitors and the snapshots of a LatticeDynamics, and projects its
/// start. With Integrator::kModes it then sums the modes at each time that is asked for. With any
/// other integrator, it leaves the steps to the LatticeDynamics.
///
/// The sum always starts from t = 0, so a resumed run gives the same numbers as one that never
/// stopped.
class ModalDynamics final : public Dynamics {
 public:
  /// Collective: finds the modes, which is nearly all the work. It keeps a reference to `lattice`.
  ModalDynamics(LatticeDynamics& lattice, const wannier::Functions& functions,
                const Settings& settings, Reporter& reporter);

  StateLayout state_layout() const override { return lattice_.state_layout(); }
  Vec state() const override { return lattice_.state(); }
  Recorder& recorder() override { return lattice_.recorder(); }
  void set_initial_state() override;
  void start(double time, double seconds_left) override;
  double advance(double mark) override;
  Index steps() const override { return sum_ ? steps_ : lattice_.steps(); }
  Snapshot write_snapshot(io::File& file, double time) override {
    return lattice_.write_snapshot(file, time);
  }

  const Expansion& expansion() const { return expansion_; }

 private:
  LatticeDynamics& lattice_;
  Expansion expansion_;
  Vector projected_start_;
  std::optional<ModeSum> sum_;  // kept only for Integrator::kModes
  Matrix monitored_;            // each of the monitors' functionals (row) for each mode
  double longest_span_;         // the simulated time between two chances to stop
  double time_ = 0;
  Index steps_ = 0;
};

}  // namespace gyrowave::evolve

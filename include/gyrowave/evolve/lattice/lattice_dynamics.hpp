// The evolution of a piece of a lattice model, behind the interface that the time loop uses.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/integrators/pace.hpp"
#include "gyrowave/evolve/lattice/energy_guard.hpp"
#include "gyrowave/evolve/loop/dynamics.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::evolve {

class LatticeDynamics final : public Dynamics {
 public:
  /// Collective. It keeps references to the functions, the settings and the reporter.
  LatticeDynamics(const parallel::Communicator& comm, const model::LatticeModel& model,
                  const wannier::Functions& functions, const Settings& settings,
                  Reporter& reporter);

  StateLayout state_layout() const override { return domain_.state_layout(); }
  Vec state() const override { return state_; }
  Recorder& recorder() override { return monitors_; }
  void set_initial_state() override;
  void start(double time, double seconds_left) override;
  double advance(double mark) override;
  Index steps() const override { return stepping_->stepper.steps(); }
  Snapshot write_snapshot(io::File& file, double time) override;

  const Layout& layout() const { return domain_.layout(); }
  /// The strip's mode that carries the envelope, if there is one.
  const std::optional<strip::Mode>& carrier() const { return carrier_; }
  /// Collective: see Stepper::precision_error. Call it before `finish`.
  std::optional<double> precision_error() {
    return stepping_ ? stepping_->stepper.precision_error() : std::nullopt;
  }
  /// Frees the time stepper's memory, after which it cannot advance.
  void finish() { stepping_.reset(); }
  /// Collective.
  double energy();
  /// Collective; call it at the final time. To estimate the spectrum's error it may evolve the
  /// state a little further, and then calls `between` at each chance to stop.
  Spectrum final_spectrum(double seconds_left, const std::function<void()>& between);

 private:
  /// The parts that are needed only while stepping. They hold several copies of the state.
  struct Stepping {
    Stepping(LatticeDynamics& owner, double time, double seconds_left);

    Stepper stepper;
    Pace pace;
    std::optional<EnergyGuard> guard;
  };

  const wannier::Functions& functions_;
  const Settings& settings_;
  Reporter& reporter_;
  Domain domain_;
  System system_;
  parallel::VecHandle state_;
  Monitors monitors_;
  std::optional<strip::Mode> carrier_;
  std::unique_ptr<Stepping> stepping_;
};

}  // namespace gyrowave::evolve

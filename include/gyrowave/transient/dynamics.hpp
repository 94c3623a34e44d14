// Maxwell's equations in a device, behind the interface that the time loop uses.
#pragma once

#include <petscts.h>

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/loop/dynamics.hpp"
#include "gyrowave/transient/carrier.hpp"
#include "gyrowave/transient/gauges.hpp"
#include "gyrowave/transient/stepper.hpp"

namespace gyrowave::transient {

/// The steps all have one length, and do not end at the loop's marks. `state` is that at the start
/// of the step in which the present time lies, and everything within a step is interpolated.
class DeviceDynamics final : public evolve::Dynamics {
 public:
  /// Collective. It refers to all its arguments. `carrier` is null without an envelope.
  DeviceDynamics(const parallel::Communicator& comm, const Setup& setup, Index degree,
                 const Carrier* carrier);

  evolve::StateLayout state_layout() const override { return device_.state_layout(); }
  Vec state() const override { return state_; }
  evolve::Recorder& recorder() override { return recorder_; }
  void set_initial_state() override;
  void start(double time, double seconds_left) override;
  double advance(double mark) override { return advance(mark, recorder_); }
  Index steps() const override { return steps_; }
  evolve::Snapshot write_snapshot(io::File& file, double time) override;

  const PadeStep& step() const { return step_; }
  Index unknowns() const { return device_.unknowns(); }
  /// Collective: at the present time.
  double energy() { return totals(present_state()).energy; }
  /// Collective; call it at the final time. To estimate the spectrum's error it may go on for
  /// `duration`, and then calls `between` after each step.
  evolve::Spectrum final_spectrum(double duration, const std::function<void()>& between);

 private:
  double advance(double mark, evolve::Recorder& recorder);
  /// The number of the step in which a time lies.
  Index step_at(double time) const;
  /// Takes the step from `state`, unless that is done.
  void take_step();
  Blocks present_state();
  evolve::Snapshot totals(const Blocks& present);

  const Setup& setup_;
  const Carrier* carrier_;
  TiledDevice device_;
  PadeStep step_;
  PadeStepper stepper_;
  std::shared_ptr<const Gauges> gauges_;
  evolve::Recorder recorder_;
  parallel::VecHandle state_;
  parallel::VecHandle after_step_;
  parallel::Handle<TS, TSDestroy> ts_;
  double time_ = 0;
  Index steps_ = 0;
  bool has_stepped_ = false;  // from `state_`
  Matrix gauged_;             // the gauges in each of the step's states
};

}  // namespace gyrowave::transient

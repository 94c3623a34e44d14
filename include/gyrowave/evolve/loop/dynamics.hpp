// What the time loop needs of a solver.
#pragma once

#include "gyrowave/evolve/monitors/recorder.hpp"
#include "gyrowave/evolve/storage/checkpoint.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {

/// An equation of motion with its state and its time stepper. Every method but the accessors is
/// collective.
class Dynamics {
 public:
  virtual ~Dynamics() = default;

  virtual StateLayout state_layout() const = 0;
  virtual Vec state() const = 0;
  /// It receives the samples that `advance` takes.
  virtual Recorder& recorder() = 0;

  /// Sets the state to that at t = 0.
  virtual void set_initial_state() = 0;
  /// Prepares to step from this time. The wall time that is left may be infinite.
  virtual void start(double time, double seconds_left) = 0;
  /// Steps towards the time `mark`, and returns the time that it has reached. It may return before
  /// the mark, so that the run can be stopped in time. Repeated calls end exactly on the mark.
  virtual double advance(double mark) = 0;
  /// The steps since `start`.
  virtual Index steps() const = 0;

  /// Writes a snapshot of the present state to the file, and returns its totals.
  virtual Snapshot write_snapshot(io::File& file, double time) = 0;
};

}  // namespace gyrowave::evolve

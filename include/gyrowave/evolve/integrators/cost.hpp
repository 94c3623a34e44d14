// Estimates of the time that an evolution takes, from operation counts. They are in seconds on a
// reference core, about as fast as a 2 GHz Xeon. app/estimates/run_time.hpp measures how the
// machine at hand compares with that.
#pragma once

#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::evolve {

/// The properties of the model on which the time depends.
struct ModelSize {
  double orbitals = 0;
  double hoppings = 0;  ///< the number of terms in the equations of one cell
  double range = 0;     ///< the farthest hop, in cells
  double omega = 0;     ///< the highest ω
};

ModelSize size_of(const model::LatticeModel& model, double omega);

class Cost {
 public:
  /// It keeps a reference to the settings. `dt` is the step of a Runge-Kutta method; without one,
  /// the steps are Chebyshev series.
  Cost(const Settings& settings, const ModelSize& model, std::optional<double> dt);

  /// The seconds to advance the whole domain by the time `span`, in one Chebyshev step or in steps
  /// of dt.
  double stepping(double span) const;
  /// The seconds to sample the probes and lines during that span.
  double sampling(double span) const;
  /// Halves the span until its samples fit in memory, and take no longer than its steps or a tenth
  /// of a second. This depends on neither the clock nor the number of ranks, so a run takes the
  /// same steps on any machine.
  double bounded_by_samples(double span) const;
  /// The seconds to rebuild the electric field of one snapshot.
  double field() const;
  /// About how many signals the lines have; see LineSignals.
  double signals() const { return signals_; }

 private:
  double applications(double span) const;
  double sampled_numbers(double span) const;

  const Settings& settings_;
  ModelSize model_;
  std::optional<double> dt_;
  double signals_ = 0;
};

}  // namespace gyrowave::evolve

// The work of an evolution, from operation counts. Times are seconds on a reference core, about as
// fast as a 2 GHz Xeon; app/estimates/run_time.hpp measures how the present one compares.
#pragma once

#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::evolve {

/// What the work depends on, beside the settings.
struct ModelSize {
  double orbitals = 0;
  double hoppings = 0;  ///< the terms in the equations of one cell
  double range = 0;     ///< the farthest hop, in cells
  double omega = 0;     ///< the highest ω
};

ModelSize size_of(const model::LatticeModel& model, double omega);

class Cost {
 public:
  /// It refers to the settings. `dt` is the step of a Runge-Kutta method; without one, the steps
  /// are Chebyshev series.
  Cost(const Settings& settings, const ModelSize& model, std::optional<double> dt);

  /// To advance the whole domain by `span`, in one Chebyshev step or in steps of dt.
  double stepping(double span) const;
  /// To take the samples of probes and lines within that span.
  double sampling(double span) const;
  /// The span, halved until its samples neither fill the memory nor take much longer than its
  /// steps. This uses neither the clock nor the ranks, so a run takes the same steps anywhere.
  double bounded_by_samples(double span) const;
  /// To rebuild the electric field of one snapshot.
  double field() const;
  /// About how many signals the lines have; see Crossings.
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

// Time steps by the Chebyshev series of docs/conventions.md (8), as a method of PETSc's time
// stepper TS.
#pragma once

#include <petscts.h>
#include <deque>
#include <variant>
#include "gyrowave/evolve/integrators/injection.hpp"
#include "gyrowave/evolve/integrators/recurrence.hpp"
#include "gyrowave/evolve/integrators/second_order.hpp"
#include "gyrowave/evolve/lattice/monitors.hpp"

namespace gyrowave::evolve {

class Chebyshev {
 public:
  /// The name of the TS type.
  static constexpr const char* kType = "chebyshev";

  /// It keeps references to the system and the monitors.
  Chebyshev(const System& system, Monitors& monitors, double tolerance);
  Chebyshev(const System& system, Monitors& monitors, double tolerance, Precision precision);

  /// Makes the type known to PETSc. A TS of this type takes a Chebyshev as its application context.
  static void register_type();

  double longest_step() const { return levels_.front().series.longest_step(); }
  double highest_omega() const { return bounds_.omega; }
  /// The number of times that it has applied N.
  Index applications() const { return applications_; }

  /// Collective: takes the state from one time to another, and samples the monitors on the way.
  /// Throws Error if the series does not converge.
  void advance(double from, double to, std::span<Complex> state);

  /// Collective: an estimate of the relative error that single precision has left in the state at
  /// this time. It extrapolates to the time before the first step, if the run was resumed. Empty
  /// for double precision.
  std::optional<double> precision_error(double time, std::span<const Complex> state);

 private:
  /// A series, and the fit of the sources to it. Each level has twice the radius of the one before,
  /// and so can follow a drive that varies twice as fast.
  struct Level {
    Series series;
    std::optional<Injection> injection;
  };

  /// The error of single precision, from short steps that are taken in both precisions.
  struct Rounding {
    double rate = 0;         ///< the relative error per unit of time, as last measured
    double radius = 0;       ///< of the series with which it was measured
    Index next_measure = 0;  ///< the value of applications_ at which to measure again
    double error = 0;        ///< added up over the steps
    double time = 0;         ///< that the steps have covered
  };

  void add_level();
  /// Collective: chooses the first level that can follow all the sources, for a step from `start`.
  Recurrence::Sum prepare(double start);
  /// Collective: sums the series, which advances the state by the time `span`.
  void add_up(Recurrence::Sum& sum, double span, std::span<Complex> state);
  /// Collective: the scale for the terms in single precision, or zero if this sum is to be taken in
  /// double precision.
  double single_scale(const Recurrence::Sum& sum, Index terms,
                      std::span<const Complex> state) const;
  /// Collective: measures Rounding::rate. `terms` is the length of a step, which limits the effort.
  void measure_rounding(const Recurrence::Sum& step, Index terms, std::span<const Complex> state);
  /// The recurrence in one precision. It takes the place of the other, to save memory.
  template <class Real>
  SecondOrderRecurrence<Real>& recurrence();

  const System& system_;
  Monitors& monitors_;
  FrequencyBounds bounds_;
  double tolerance_;
  Precision precision_;
  double model_omega_;  // bounds_.omega without the sources
  std::variant<std::monostate, SecondOrderRecurrence<float>, SecondOrderRecurrence<double>>
      recurrence_;
  Rounding rounding_;
  std::deque<Level> levels_;
  Index applications_ = 0;
};

}  // namespace gyrowave::evolve

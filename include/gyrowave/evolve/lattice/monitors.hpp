// The probes and lines of a lattice, as weighted sums of its amplitudes.
#pragma once

#include "gyrowave/evolve/lattice/crossings.hpp"
#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/lattice/system.hpp"
#include "gyrowave/evolve/monitors/recorder.hpp"

namespace gyrowave::evolve {

class Monitors : public Recorder {
 public:
  /// Collective.
  Monitors(const System& system, const wannier::Functions& functions, const Settings& settings);

  /// The weighted sums that a time stepper must evaluate, in the order of Recorder::Evaluator.
  const std::vector<Functional>& functionals() const { return functionals_; }

 private:
  Monitors(const System& system, const wannier::Functions& functions, const Settings& settings,
           const std::shared_ptr<const Crossings>& crossings);

  std::vector<Functional> functionals_;
};

}  // namespace gyrowave::evolve

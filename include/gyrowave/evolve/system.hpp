// The equation of motion, docs/conventions.md (7), for the state (a, da/dt).
#pragma once

#include "gyrowave/evolve/wave_operator.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {

class System {
 public:
  /// A source, with the sites of this rank that it drives.
  struct PlacedSource {
    Source source;
    std::vector<Site> sites;
  };

  /// It refers to the domain. Throws InputError for a source on no orbital.
  System(const Domain& domain, const std::vector<Source>& sources);

  const Domain& domain() const { return domain_; }
  /// Collective: a state at rest.
  parallel::VecHandle make_state() const;
  /// Collective: the time derivative of a state.
  void derivative(double t, std::span<const Complex> state, std::span<Complex> rate);
  /// Collective: ½ (Σ|da/dt|² + Re a†Na).
  double energy(std::span<const Complex> state);

 private:
  const Domain& domain_;
  WaveOperator operator_;
  Field padded_;
  std::vector<PlacedSource> sources_;
};

}  // namespace gyrowave::evolve

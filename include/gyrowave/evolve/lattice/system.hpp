// The equation of motion, docs/conventions.md (7), for the state (a, da/dt).
#pragma once

#include "gyrowave/evolve/lattice/wave_operator.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {

/// A rectangle that holds every ω of the domain, before damping.
struct FrequencyBounds {
  double omega = 0;   ///< of |Re ω|
  double growth = 0;  ///< of |Im ω|
};

/// Proved for a Hermitian, semidefinite model; otherwise estimated from the bulk.
FrequencyBounds frequency_bounds(const model::LatticeModel& model, const Disorder& disorder);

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
  const std::vector<PlacedSource>& sources() const { return sources_; }
  /// Layout::stiffness on the tile, in both parts of each number; no data without disorder.
  ConstView stiffness() const;

  /// Collective: a state at rest.
  parallel::VecHandle make_state() const;
  /// Collective: the time derivative of a state.
  void derivative(double t, std::span<const Complex> state, std::span<Complex> rate);
  /// Collective: ½ (Σ mass |da/dt|² + Re a†Na).
  double energy(std::span<const Complex> state);

 private:
  const Domain& domain_;
  WaveOperator operator_;
  std::optional<Field> padded_;  // made when first needed
  std::vector<PlacedSource> sources_;
  std::vector<Complex> stiffness_;
};

}  // namespace gyrowave::evolve

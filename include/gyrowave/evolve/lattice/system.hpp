// The equation of motion, docs/conventions.md (7), for the state (a, da/dt).
#pragma once

#include "gyrowave/evolve/lattice/wave_operator.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {

/// Bounds on the complex ω of all the domain's modes, without damping.
struct FrequencyBounds {
  double omega = 0;   ///< on |Re ω|
  double growth = 0;  ///< on |Im ω|
};

/// The bounds are rigorous for a Hermitian, positive semidefinite model. Otherwise they are
/// estimated from the bulk bands.
FrequencyBounds frequency_bounds(const model::LatticeModel& model, const Disorder& disorder);

class System {
 public:
  /// A source, with the sites of this rank that it drives.
  struct PlacedSource {
    Source source;
    std::vector<Site> sites;
  };

  /// It keeps a reference to the domain. Throws InputError for a source that is on no orbital.
  System(const Domain& domain, const std::vector<Source>& sources);

  const Domain& domain() const { return domain_; }
  const std::vector<PlacedSource>& sources() const { return sources_; }
  /// Layout::stiffness on the tile, stored in both the real and the imaginary part of each number.
  /// Without disorder its data pointer is null.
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
  std::optional<Field> padded_;  // the amplitudes with ghost cells; allocated when first needed
  std::vector<PlacedSource> sources_;
  std::vector<double> stiffness_;
  mutable std::vector<Complex> stiffness_pairs_;  // filled when first needed
};

}  // namespace gyrowave::evolve

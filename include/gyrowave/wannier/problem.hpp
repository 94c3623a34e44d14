// The localisation of a set of bands, as Wannier90 takes it.
#pragma once

#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/orbitals.hpp"
#include "gyrowave/wannier/selection.hpp"

namespace gyrowave::wannier {

struct Problem {
  Overlaps overlaps;                ///< between the bands
  std::vector<Matrix> projections;  ///< ⟨band|function⟩ at each mesh point
  RealMatrix eigenvalues;           ///< a row a band, a column a mesh point
  std::vector<Vec2> sites;
  std::vector<double> spreads;  ///< the least, in Wannier90's definition
};

/// Collective: the problem of some of the orbitals. Its bands diagonalise ω² in their span.
Problem problem_of(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                   const Orbitals& orbitals, BandRange which,
                   const OrbitalSymmetry* symmetry = nullptr);

}  // namespace gyrowave::wannier

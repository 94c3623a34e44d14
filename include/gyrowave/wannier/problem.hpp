// The input with which Wannier90 can repeat the localisation of a set of bands.
#pragma once

#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/orbitals.hpp"
#include "gyrowave/wannier/selection.hpp"

namespace gyrowave::wannier {

struct Problem {
  Overlaps overlaps;                ///< between the bands
  std::vector<Matrix> projections;  ///< ⟨band|Wannier function⟩ at each mesh point
  RealMatrix eigenvalues;           ///< ω²: rows are bands, columns are mesh points
  std::vector<Vec2> sites;          ///< the orbitals' positions
  std::vector<double> spreads;      ///< at the minimum, in Wannier90's definition
};

/// Collective: the problem for the orbitals `which`. Its bands are the eigenvectors of the wave
/// operator within the span of those orbitals, so Wannier90 has nothing left to disentangle.
Problem problem_of(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                   const Orbitals& orbitals, BandRange which,
                   const OrbitalSymmetry* symmetry = nullptr);

}  // namespace gyrowave::wannier

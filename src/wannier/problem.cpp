#include "gyrowave/wannier/problem.hpp"

#include "gyrowave/core/dense.hpp"

namespace gyrowave::wannier {

Problem problem_of(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                   const Orbitals& orbitals, BandRange which, const OrbitalSymmetry* symmetry) {
  Problem problem;
  problem.eigenvalues.resize(which.count, orbitals.mesh.count());
  std::vector<zone::BlochStates> bands;
  for (Index point = 0; point < orbitals.mesh.count(); ++point) {
    const zone::BlochStates& states = orbitals.states[point];
    const Matrix u = orbitals.mixing[point].middleCols(which.first, which.count);
    const HermitianEigen modes = eigh(u.adjoint() * Matrix(states.eigenvalues.asDiagonal() * u));
    problem.eigenvalues.col(point) = modes.values;
    problem.projections.emplace_back(modes.vectors.adjoint());
    bands.push_back(states.with(states.vectors * Matrix(u * modes.vectors)));
  }
  problem.overlaps = compute_overlaps(comm, solver, orbitals.mesh, bands);
  // Minimise again with Wannier90's form of the spread, to get the values that it should find.
  problem.overlaps.logarithmic = false;
  const std::vector<Vec2> sites = orbitals.sites();
  problem.sites.assign(sites.begin() + which.first, sites.begin() + which.first + which.count);
  std::vector<Matrix> mixing = problem.projections;
  localise(problem.overlaps, problem.sites, {}, mixing, symmetry);
  problem.spreads = moments(problem.overlaps.mixed(mixing), problem.sites).spreads;
  return problem;
}

}  // namespace gyrowave::wannier

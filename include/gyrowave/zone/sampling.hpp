// How fine a mesh the zone needs, and how many further k-points its refinement may solve.
#pragma once

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// Whether the solver's bands are exact but for rounding, as those of an imported model are.
bool is_exact(const BlochSolver& solver);

/// The mesh of size × size points, subdivided along each reciprocal vector until it has 12 points
/// or more, and enough for the range of a lattice model's hoppings.
Mesh resolving_mesh(const BlochSolver& solver, Index size);

/// How many k-points may be solved to tell apart bands of a lattice model that have no gap between
/// them. On the default mesh it is up to about a second's work, so it falls with the number of
/// orbitals. It grows with the mesh.
Index refinement_budget(const BlochSolver& solver, const Mesh& mesh);

}  // namespace gyrowave::zone

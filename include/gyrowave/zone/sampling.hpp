// How densely a zone must be sampled, and how many further k-points are worth their time.
#pragma once

#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

/// Whether the solver's bands are exact but for rounding, as those of an imported model are.
bool is_exact(const BlochSolver& solver);

/// The mesh of size × size points, subdivided along each reciprocal vector until it has 12 points
/// or more, and enough for the range of a lattice model's hoppings.
Mesh resolving_mesh(const BlochSolver& solver, Index size);

/// The k-points that may be spent on telling apart bands of a lattice model that have no gap
/// between them. It falls with the number of orbitals, and grows with the mesh.
Index spare_points(const BlochSolver& solver, const Mesh& mesh);

}  // namespace gyrowave::zone

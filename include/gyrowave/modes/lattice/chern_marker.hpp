// The local Chern marker of Bianco and Resta, which needs no periodicity.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/lattice/layout.hpp"

namespace gyrowave::modes {

/// Collective: the marker of every cell, indexed by (column, row) from the domain's corner. With
/// the projector P onto the modes below the frequency, and the cell's area A, it is
///   −(4π/A) Im Σ ⟨i| P x P y P |i⟩
/// over the cell's orbitals i. In a gap and away from the walls, that is the gap's Chern number of
/// docs/conventions.md (3). The model must be Hermitian.
///
/// The sum leaves out the sites that are more than a few cells from i. So the marker falls towards
/// a wall, and lacks the large values of the opposite sign that the edge modes would give it there.
RealMatrix chern_marker(const parallel::Communicator& comm, const evolve::Layout& layout,
                        double frequency, Reporter& reporter);

/// The mean over the middle half of the rows and of the columns, or over all the columns if they
/// are periodic. The marker falls towards a defect as it does towards a wall, so the cells near one
/// are left out. It warns if the sample is too small to have a middle that is clear of both.
double mean_over_middle(const RealMatrix& marker, const evolve::Layout& layout,
                        const std::vector<evolve::Defect>& defects, Reporter& reporter);

}  // namespace gyrowave::modes

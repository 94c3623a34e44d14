// Wannier functions of bands that touch no others: the paper's construction.
#pragma once

#include "gyrowave/wannier/orbitals.hpp"
#include "gyrowave/wannier/selection.hpp"

namespace gyrowave::wannier {

/// The gauge from which the minimisation of the spread starts.
enum class Start {
  kProjection,  ///< project the Bloch modes on the trial orbitals
  kRescaling,   ///< the paper's: divide each mode by its value at a point
};

struct Settings {
  Start start = Start::kProjection;
  MinimiserSettings minimiser;
};

/// Collective: localises each group of bands separately. The groups must be consecutive, starting
/// at band 0. The result's `history` is that of the last group. With either start, the trial
/// orbitals fix the functions' order, cells, signs and orientation.
Orbitals localise_groups(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                         const bands::ReducedBasis& solver, const zone::Mesh& mesh,
                         const std::vector<BandRange>& groups, const Settings& settings);

}  // namespace gyrowave::wannier

// Wannier functions of bands that touch no others: the paper's construction.
#pragma once

#include "gyrowave/wannier/orbitals.hpp"
#include "gyrowave/wannier/selection.hpp"

namespace gyrowave::wannier {

enum class Start {
  kProjection,  ///< project the Bloch modes on the trial orbitals
  kRescaling,   ///< the paper's: divide each mode by its value at a point
};

struct Settings {
  Start start = Start::kProjection;
  MinimiserSettings minimiser;
};

/// Collective: localises each group of bands by itself. The groups follow one another from band
/// 0, and the history is that of the last. Whatever the start, the trial orbitals fix the
/// functions' order, cells, signs and orientation.
Orbitals localise_groups(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                         const bands::ReducedBasis& solver, const zone::Mesh& mesh,
                         const std::vector<BandRange>& groups, const Settings& settings);

}  // namespace gyrowave::wannier

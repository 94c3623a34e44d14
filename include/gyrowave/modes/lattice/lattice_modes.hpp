// The resonances of a finite piece of a lattice model, with its defects and disorder.
#pragma once

#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/job/job.hpp"
#include "gyrowave/modes/resonances.hpp"

namespace gyrowave::modes {

struct LatticeModes : Resonances {
  evolve::SnapshotGrid grid;  ///< the whole piece: its lattice, cells and orbital centres
  evolve::Rectangle tile;     ///< the cells whose amplitudes this rank holds
  /// A column for each mode, in the order [row][orbital][column]. Over the whole piece, Σ|a|² = 1.
  Matrix amplitudes;
  /// With an invariant, the local Chern marker of every cell, indexed by (column, row) from the
  /// piece's corner. Every rank has all of it.
  RealMatrix marker;
};

/// Collective: every mode with a frequency in the window, and the invariant of all the modes below
/// `invariant_at`. The piece is the domain of the settings, without its damping and sources. The
/// results are the same on any number of ranks. Throws InputError for a model that is not
/// Hermitian, and for a piece or a window that is too large for the memory.
LatticeModes lattice_modes(const model::LatticeModel& model, const evolve::Settings& settings,
                           Interval window, std::optional<double> invariant_at,
                           const job::Job& job);

/// Collective: writes /amplitude [mode, row, column, orbital], /rows, /columns, /centres and
/// /lattice, and with an invariant /marker [row, column].
void write_fields(io::File& file, const LatticeModes& modes);

}  // namespace gyrowave::modes

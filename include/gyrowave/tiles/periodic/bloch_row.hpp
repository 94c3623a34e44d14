// A row of a stack for fields that gain the phase kx from one period to the next.
#pragma once

#include "gyrowave/banded/pencil_chain.hpp"
#include "gyrowave/tiles/periodic/reduced_tile.hpp"
#include "gyrowave/tiles/periodic/row_layout.hpp"

namespace gyrowave::tiles {

/// The numbers of unknowns that every row of a chain has. A row that needs fewer gets idle ones,
/// which are coupled to nothing.
struct RowSize {
  Index joint = 1;
  Index interior = 1;
  double idle_level = 0;  ///< their eigenvalue

  /// Enlarges it to hold this row.
  void include(const RowKind& kind, const ReducedTile& tile);
};

struct BlochRow {
  BlochRow(const RowKind& kind, const ReducedTile& tile, const RowSize& size, double kx);

  /// The eigenvalues of an infinite crystal of such rows, whose field gains the phase `across` from
  /// one to the next. Its two joints must be alike.
  RealVector crystal_eigenvalues(double across) const;

  banded::ChainLink link;
  /// From a column of PencilChain::amplitudes to the tile's unknowns.
  Matrix to_tile;
  /// Each of those has the phase kx times this number.
  RealVector periods;
  double shift;  ///< K + shift M is positive definite
};

}  // namespace gyrowave::tiles

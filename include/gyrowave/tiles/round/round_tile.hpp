// A tile that holds one cylinder and nothing else, by cylindrical waves. They need no mesh, and are
// ten times quicker, which matters when all the rods differ.
#pragma once

#include "gyrowave/tiles/elements/condensed.hpp"

namespace gyrowave::tiles {

/// Whether the tile is of that sort, and round enough about its cylinder.
bool is_round(const Kind& kind);

/// As Condensed::matrix, with no interior unknown kept. Empty where the waves would not be
/// accurate: at a high degree or frequency, or near a resonance of the tile.
std::optional<Matrix> round_tile_matrix(const Kind& kind, const Medium& medium, Index degree);

}  // namespace gyrowave::tiles

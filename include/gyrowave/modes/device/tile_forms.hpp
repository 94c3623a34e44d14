// One kind of tile, as the small matrices that a search for resonances needs.
#pragma once

#include <tuple>

#include "gyrowave/tiles/elements/condensed.hpp"

namespace gyrowave::modes {

/// The share of the frequencies' tolerance that the reduction of the tiles may use up.
inline constexpr double kReductionShare = 0.02;

/// Each matrix has a column for each unknown, in the order of `unknowns`. The interior ones are the
/// functions of tiles::ReducedTile.
struct TileForms {
  tiles::TileUnknowns unknowns;
  Matrix stiffness;
  Matrix mass;
  Index left_out = 0;  ///< see tiles::ReducedTile::left_out

  /// The forms ∫ w ε|E|², for w = 1, x, y and x² + y², from the tile's origin.
  std::vector<Matrix> moments = {};
  /// What the rods' loss adds to the weak form, at Chebyshev points of the band of ω². It is empty
  /// if they have none.
  std::vector<Matrix> losses = {};
  /// The field at each of the given sets of pixels, with a row for each pixel.
  std::vector<Matrix> pixels = {};

  static auto members(auto& self) {
    return std::tie(self.unknowns, self.stiffness, self.mass, self.left_out, self.moments,
                    self.losses, self.pixels);
  }
};

/// Reduces a tile for the frequencies of `band`, which may then err by kReductionShare times
/// `tolerance`. If `pixels` is null, only the eigenproblem's matrices are made. Throws Error if the
/// reduction fails.
TileForms forms_of(const tiles::Kind& kind, const mesh::Mesh& mesh, const tiles::Palette& palette,
                   Index degree, Interval band, double tolerance,
                   const std::vector<std::vector<Vec2>>* pixels);

}  // namespace gyrowave::modes

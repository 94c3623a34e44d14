// What strip to solve, and what to record.
#pragma once

#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// Rows of one crystal in a full-wave strip. All the layers have the same a₁ and background.
struct Layer {
  crystal::Crystal crystal;
  Index rows = 1;
  /// Along the strip and across it, in a. Without it, the layer's rows carry on where those of the
  /// layer below end.
  Vec2 offset = Vec2::Zero();
};

/// The keys of [strip] and [wall]; docs/input.md describes them.
struct Settings {
  Index half_width = 25;
  bool infinite = false;  ///< whether to solve two half-planes in place of a finite strip
  model::Cut cut;
  bool maxwell = false;  ///< whether to solve Maxwell's equations, with no lattice model
  double metal = 0;      ///< the distance from the last rods to the metal, in a
  std::optional<double> resolution;  ///< has no effect; `tolerance` sets the accuracy

  Variation variation;
  std::vector<double> kx;
  std::optional<Interval> window;  ///< of frequencies; without one, the whole spectrum is found
  ProfileRule profiles;
  bool census = true;  ///< whether to count the chiral edge modes of each gap
  std::optional<int> ranks_per_kx;

  // The surface spectral function of the half-planes.
  Index spectral_points = 200;
  std::optional<double> broadening;
  Index surface_rows = 1;

  // For Maxwell's equations only.
  double tolerance = 1e-5;         ///< of the frequencies, in ωa/2πc
  std::vector<Layer> layers = {};  ///< from the bottom; if given, they replace `half_width`
  std::array<bool, 2> open{};      ///< whether the bottom and the top have no metal
};

/// The most unknowns for which the whole spectrum is solved. A dense matrix then takes 0.6 GB.
inline constexpr Index kMostDenseUnknowns = 6000;

}  // namespace gyrowave::strip

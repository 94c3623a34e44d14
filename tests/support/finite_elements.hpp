// Reference solutions of the wave equation, docs/conventions.md (1), by curved finite elements.
// They share no mesh, quadrature, material model or eigensolver with the library, and take only the
// description of the crystal from it.
//
// The crystal has a right-handed lattice and one rod in each cell. The rod must reach neither the
// metal nor halfway to the next rod or row; a super-Gaussian counts as reaching to 1.8 radii. Both
// functions throw Error otherwise.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::fixtures {

/// The degree of the elements' polynomials at which the lowest few bands are good to about 1e-6.
inline constexpr int kElementDegree = 9;

struct FiniteElementMode {
  double frequency = 0;
  /// The mean distance above the middle of the strip, weighted with ε|E|², in lattice constants.
  double height = 0;
};

/// Every mode in the window, by ascending frequency, of a strip of `rows` rows of rods along a₁.
/// Metal walls, on which E = 0, lie at the distance `metal` from the centres of the outermost rods.
/// The field obeys Bloch's condition E(r + a₁) = exp(i kx) E(r).
std::vector<FiniteElementMode> finite_element_strip(const crystal::Crystal& crystal, int rows,
                                                    double metal, double kx, Interval window,
                                                    int degree = kElementDegree);

/// The lowest `count` frequencies of the infinite crystal at k, which is in fractions of the
/// reciprocal vectors.
RealVector finite_element_bands(const crystal::Crystal& crystal, const Vec2& k, Index count,
                                int degree = kElementDegree);

}  // namespace gyrowave::fixtures

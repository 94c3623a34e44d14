// The modes of a dispersive crystal at one k.
#pragma once

#include "gyrowave/tiles/cell/dispersion_terms.hpp"
#include "gyrowave/tiles/periodic/inverted_pencil.hpp"

namespace gyrowave::tiles {

/// The modes first, …, first + count − 1, in the pencil's coordinates. `of_terms` has each term's
/// matrix in those. Throws Error if one does not converge.
HermitianEigen self_consistent_modes(const InvertedPencil& pencil, std::vector<Matrix> of_terms,
                                     const DispersionTerms& terms, Index first, Index count);

}  // namespace gyrowave::tiles

// The matrix of one triangle.
#pragma once

#include "gyrowave/tiles/elements/basis.hpp"
#include "gyrowave/tiles/elements/medium.hpp"

namespace gyrowave::tiles {

/// The weak form between the basis functions, with the test function as the row.
Matrix element_matrix(const Kind& kind, const mesh::Mesh& mesh, const mesh::Triangle& triangle,
                      const Basis& basis, const Medium& medium);

}  // namespace gyrowave::tiles

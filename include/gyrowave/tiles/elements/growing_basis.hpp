// An orthonormal basis that keeps what is new in one set of vectors after another.
#pragma once

#include "gyrowave/core/dense.hpp"

namespace gyrowave::tiles {

struct GrowingBasis {
  /// `weighted` is the inner product's matrix times `fresh`. Directions whose squared norm outside
  /// the basis is below `negligible` are dropped. Returns whether any was kept.
  bool add(Matrix fresh, Matrix weighted, double negligible) {
    // Gram-Schmidt twice. The second pass has vectors of unit norm, and only corrects rounding.
    for (const double drop : {negligible, 0.25}) {
      if (vectors.cols() > 0) {
        const Matrix known = weighted_vectors.adjoint() * fresh;
        fresh -= vectors * known;
        weighted -= weighted_vectors * known;
      }
      const Matrix mixing = orthonormaliser(fresh.adjoint() * weighted, drop);
      if (mixing.cols() == 0) return false;
      fresh *= mixing;
      weighted *= mixing;
    }
    append_columns(vectors, fresh);
    append_columns(weighted_vectors, weighted);
    return true;
  }

  Matrix vectors;
  Matrix weighted_vectors;
};

}  // namespace gyrowave::tiles

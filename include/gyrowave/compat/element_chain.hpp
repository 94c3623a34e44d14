// The Hermitian matrix of a one-dimensional chain of finite elements.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// Each element is a dense matrix over several blocks of unknowns, and shares its last block with
/// the next element's first. The matrices add up where they overlap. Most elements repeat others,
/// so factoring the chain costs only a few dense eliminations, and one band over the shared blocks.
///
/// Both ends are held at zero. The chain's first block is left out of the unknowns. Its last block
/// stays, so that every element adds equally many unknowns, but is decoupled from the rest.
class ElementChain final : public Structured {
 public:
  /// Element i has the matrix distinct[kinds[i]], and a block has `block` unknowns. Those of the
  /// decoupled last block get the diagonal entry `last_diagonal`.
  ElementChain(std::vector<Matrix> distinct, std::vector<Index> kinds, Index block,
               double last_diagonal);

  Matrix multiply(const Matrix& x) const override;
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const override;

 private:
  class Condensed;

  std::vector<Matrix> distinct_;
  std::vector<Index> kinds_;                 // of each element, an index into distinct_
  std::vector<std::vector<Index>> members_;  // the elements of each kind
  Index block_;
  Index owned_;  // the unknowns that each element adds: all but its first block
  double last_diagonal_;
};

}  // namespace gyrowave::banded

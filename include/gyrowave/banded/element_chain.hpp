// A Hermitian matrix that is a chain of dense elements, each sharing one block with the next.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// An element couples its `degree` + 1 blocks of unknowns, and owns all but the first. The chain's
/// first block is left out, and its last is parked. Most elements repeat others, so factoring it
/// costs a few dense eliminations and one band.
class ElementChain final : public Structured {
 public:
  ElementChain(std::vector<Matrix> distinct, std::vector<Index> kinds, Index block, double parked);

  Matrix multiply(const Matrix& x) const override;
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const override;

 private:
  class Condensed;

  std::vector<Matrix> distinct_;
  std::vector<Index> kinds_;                 // of each element, an index into distinct_
  std::vector<std::vector<Index>> members_;  // the elements of each kind
  Index block_;
  Index owned_;
  double parked_;
};

}  // namespace gyrowave::banded

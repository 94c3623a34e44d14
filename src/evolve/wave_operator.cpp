#include "gyrowave/evolve/wave_operator.hpp"

namespace gyrowave::evolve {
WaveOperator::WaveOperator(const Domain& domain, InstructionSet set)
    : domain_(domain),
      stencil_(domain.model(), -1, Field::pitch(domain.tile(), domain.model().range()), set),
      halo_(domain.tiling(), domain.orbitals(), domain.model().range()) {
  // A rim as wide as a block of the stencil costs no more than a narrower one.
  constexpr Index kBlock = 12;
  const Cell range = domain.model().range();
  interior_ = domain.tiling().interior({std::max(range.m, kBlock), range.n});
  rim_ = domain.tile().without(interior_);
}

void WaveOperator::apply(const Field& a, const View& out) {
  halo_.start(a.view());
  apply_in(interior_, a.view(), out);
  halo_.finish(a.view());
  for (const Rectangle& part : rim_) apply_in(part, a.view(), out);
}

void WaveOperator::apply_in(const Rectangle& cells, const ConstView& a, const View& out) const {
  for (Index row = cells.rows.begin; row < cells.rows.end && cells.cells() > 0; ++row) {
    const Cell first{cells.columns.begin, row};
    stencil_.apply(&a(first, 0), &out(first, 0), out.pitch, cells.columns.size());
    domain_.hold_zeros(out, row, cells.columns);
  }
}

}  // namespace gyrowave::evolve

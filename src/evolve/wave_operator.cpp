#include "gyrowave/evolve/wave_operator.hpp"

namespace gyrowave::evolve {
namespace {

/// The range less `depth` at each end that meets another tile.
Range inset(Range mine, Range whole, Index depth) {
  return {mine.begin + (mine.begin > whole.begin ? depth : 0),
          mine.end - (mine.end < whole.end ? depth : 0)};
}

}  // namespace

WaveOperator::WaveOperator(const Domain& domain, InstructionSet set)
    : domain_(domain),
      stencil_(domain.model(), -1, Field::pitch(domain.tile(), domain.model().range()), set),
      halo_(domain.tiling(), domain.orbitals(), domain.model().range()) {
  // A rim as wide as a block of the stencil costs no more than a narrower one.
  constexpr Index kBlock = 12;
  const Rectangle& whole = domain.tiling().whole();
  const Cell range = domain.model().range();
  interior_ = {inset(domain.tile().columns, whole.columns, std::max(range.m, kBlock)),
               inset(domain.tile().rows, whole.rows, range.n)};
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

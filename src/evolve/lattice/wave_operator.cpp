#include "gyrowave/evolve/lattice/wave_operator.hpp"

namespace gyrowave::evolve {
RowStencils::RowStencils(const Domain& domain, InstructionSet set)
    : bulk_(domain.model().hoppings, -1, Field::pitch(domain.tile(), domain.model().range()), set) {
  for (const Index row : domain.layout().scaled_rows())
    at_walls_.try_emplace(row, domain.layout().hoppings_from(row), -1,
                          Field::pitch(domain.tile(), domain.model().range()), set);
}

const Stencil& RowStencils::operator[](Index row) const {
  const auto own = at_walls_.find(row);
  return own == at_walls_.end() ? bulk_ : own->second;
}

WaveOperator::WaveOperator(const Domain& domain, InstructionSet set)
    : domain_(domain),
      stencils_(domain, set),
      halo_(domain.tiling(), domain.orbitals(), domain.model().range()) {
  // The stencil takes this many columns at once with AVX2, so a narrower border would be no
  // quicker.
  constexpr Index kBlock = 12;
  const Cell range = domain.model().range();
  interior_ = domain.tiling().interior({std::max(range.m, kBlock), range.n});
  border_ = domain.tile().without(interior_);
}

void WaveOperator::apply(const Field& a, const View& out) {
  halo_.start(a.view());
  apply_in(interior_, a.view(), out);
  halo_.finish(a.view());
  for (const Rectangle& part : border_) apply_in(part, a.view(), out);
}

void WaveOperator::apply_in(const Rectangle& cells, const ConstView& a, const View& out) const {
  for (Index row = cells.rows.begin; row < cells.rows.end && cells.cells() > 0; ++row) {
    const Cell first{cells.columns.begin, row};
    stencils_[row].apply(&a(first, 0), &out(first, 0), out.pitch, cells.columns.size());
    domain_.hold_zeros(out, row, cells.columns);
  }
}

}  // namespace gyrowave::evolve

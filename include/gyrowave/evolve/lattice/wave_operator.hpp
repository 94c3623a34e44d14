// Applies −N to amplitudes that are distributed over the tiles, without storing a matrix.
#pragma once

#include "gyrowave/evolve/grid/halo.hpp"
#include "gyrowave/evolve/lattice/domain.hpp"
#include "gyrowave/evolve/lattice/stencil.hpp"

namespace gyrowave::evolve {

/// The stencil of −N for each row, for use on a domain's Fields. Only the rows near a metal wall
/// differ from the bulk.
class RowStencils {
 public:
  RowStencils(const Domain& domain, InstructionSet set);
  const Stencil& operator[](Index row) const;

 private:
  Stencil bulk_;
  std::map<Index, Stencil> at_walls_;
};

class WaveOperator {
 public:
  /// It keeps a reference to the domain.
  explicit WaveOperator(const Domain& domain,
                        InstructionSet set = supported_instruction_sets().back());

  /// Collective: out = −N a on this tile. `a` comes from Domain::make_field; its ghost cells are
  /// exchanged while the interior is computed.
  void apply(const Field& a, const View& out);

 private:
  void apply_in(const Rectangle& cells, const ConstView& a, const View& out) const;

  const Domain& domain_;
  RowStencils stencils_;
  Halo halo_;
  Rectangle interior_;             // needs no other rank's amplitudes
  std::vector<Rectangle> border_;  // the rest of the tile
};

}  // namespace gyrowave::evolve

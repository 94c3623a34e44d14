// This rank's part of the piece of lattice that is evolved.
#pragma once

#include "gyrowave/evolve/grid/field.hpp"
#include "gyrowave/evolve/lattice/layout.hpp"
#include "gyrowave/evolve/storage/checkpoint.hpp"

namespace gyrowave::evolve {

/// A Layout, divided into tiles.
class Domain {
 public:
  /// Consecutive sites of a row that are held at zero.
  struct HeldRun {
    Index orbital = 0;
    Range columns;
  };

  Domain(const parallel::Communicator& comm, Layout layout);

  const Layout& layout() const { return layout_; }
  const model::LatticeModel& model() const { return layout_.model(); }
  const Tiling& tiling() const { return tiling_; }
  const parallel::Communicator& comm() const { return tiling_.comm(); }
  const Rectangle& tile() const { return tile_; }
  Index orbitals() const { return model().orbitals(); }
  /// The number of amplitudes on this rank, including those that are held at zero.
  Index local_size() const { return tile_.cells() * orbitals(); }

  /// Zeroes the amplitudes that are not free, in these columns of one of the tile's rows.
  void hold_zeros(const View& amplitudes, Index row, Range columns) const;
  /// The sites that are not free, in one of the tile's rows.
  const std::vector<HeldRun>& held_runs(Index row) const { return held_[row - tile_.rows.begin]; }

  /// A Field on this tile, with enough ghost cells for one application of N.
  Field make_field() const { return {tile_, orbitals(), model().range()}; }
  StateLayout state_layout() const { return {comm(), tiling_.whole(), tile_, orbitals()}; }
  /// The amplitudes a (half 0) or da/dt (half 1) in this rank's part of a state vector.
  template <class T>
  Amplitudes<T> half(std::span<T> state, Index which) const {
    return state_layout().half(state, which);
  }

 private:
  Layout layout_;
  Tiling tiling_;
  Rectangle tile_;
  std::vector<std::vector<HeldRun>> held_;  // a list for each of the tile's rows
};

}  // namespace gyrowave::evolve

// A device as tiles that evolve in time, shared out over the ranks.
#pragma once

#include "gyrowave/evolve/storage/checkpoint.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/tiles/solver/edge_operator.hpp"
#include "gyrowave/transient/setup.hpp"
#include "gyrowave/transient/tile_model.hpp"

namespace gyrowave::transient {

/// This rank's part of a state: a matrix for each family of tiles, with a column for each tile.
using Blocks = std::vector<Matrix>;

/// Every method but the accessors is collective, unless it says otherwise.
class TiledDevice {
 public:
  /// It refers to the setup. Throws Error if a tile cannot be meshed or reduced.
  TiledDevice(const parallel::Communicator& comm, const Setup& setup, Index degree);

  const parallel::Communicator& comm() const { return comm_; }
  const FerritePoles& ferrites() const { return ferrites_; }
  const tiles::Layout& layout() const { return *layout_; }
  const std::vector<tiles::Family>& families() const { return families_; }
  const TileModel& model(std::size_t family) const { return models_[family]; }
  tiles::EdgeOperator& equations() { return *equations_; }
  Index unknowns() const { return numbering_->total(equations_->degree()); }
  /// The probes and then the points of the lines, of all the ranks. Their `purpose` counts those.
  const std::vector<tiles::Reading>& readings() const { return readings_; }

  /// A checkpoint holds each tile's part of the state in turn, so it suits any number of ranks.
  const evolve::StateLayout& state_layout() const { return state_layout_; }
  /// Not collective.
  Blocks unpacked(std::span<const Complex> state) const;
  void pack(const Blocks& blocks, std::span<Complex> state) const;

  /// Adds up each tile's terms of the equations. The blocks have a row for each of its functions.
  Vector assembled(const Blocks& terms);
  /// The tiles' coefficients in a solution of those.
  Blocks distributed(const Vector& solution);
  /// The state of a wave of this frequency with this field. It is zero on metal.
  Blocks wave(const std::function<Complex(const Vec2&)>& field, double frequency);

  /// Over the device, without what lies beyond its open sides.
  evolve::Snapshot totals(const Blocks& state) const;
  /// Writes the datasets of one snapshot, on the grid of `snapshot_grid`.
  void write_fields(io::File& file, const Blocks& state) const;

 private:
  /// A point of the snapshots' grid that lies in one of this rank's tiles.
  struct Pixel {
    Index index = 0;
    int column = 0;  // of its tile in the family's block
    int row = 0;     // of TileModel::at_pixels
  };

  void find_families();
  /// Returns each family's distinct points, from its tiles' origins.
  std::vector<std::vector<Vec2>> find_pixels();
  void lay_out_state();
  /// Calls visit(family, column, row of the block, place in the state).
  void for_each_entry(const auto& visit) const;

  parallel::Communicator comm_;
  const Setup& setup_;
  tiles::Palette palette_;
  FerritePoles ferrites_;
  std::optional<tiles::Layout> layout_;
  parallel::Range mine_;
  std::vector<tiles::Reading> readings_;
  std::vector<tiles::Family> families_;
  std::vector<std::pair<int, int>> places_;  // of each of this rank's tiles: its family and column
  std::vector<std::vector<Pixel>> pixels_;   // by family
  std::vector<TileModel> models_;
  std::optional<tiles::Numbering> numbering_;
  std::optional<tiles::EdgeOperator> equations_;
  evolve::StateLayout state_layout_;
};

/// A cell's one amplitude is the root of ∫ε|E|² over the tiles that are centred in it.
evolve::SnapshotGrid snapshot_grid(const Setup& setup);

}  // namespace gyrowave::transient

// Maxwell's equation, docs/conventions.md (1), on a strip: one tile of finite elements for each
// row.
#pragma once

#include <map>

#include "gyrowave/strip/maxwell/plan.hpp"
#include "gyrowave/tiles/periodic/bloch_row.hpp"

namespace gyrowave::strip {

/// The tiles of one degree, for one range of frequencies. Equal tiles are reduced once, also for
/// strips of different widths.
class TileSet {
 public:
  /// `tolerance` is that of the frequencies.
  TileSet(Interval frequencies, double tolerance, Index degree)
      : frequencies_(frequencies), tolerance_(tolerance), degree_(degree) {}

  Interval frequencies() const { return frequencies_; }
  tiles::RowLayout layout_of(const tiles::Stack& stack) const {
    return {stack, frequencies_, tolerance_};
  }
  /// All the layouts must have the same layers, apart from their numbers of rows.
  const tiles::ReducedTile& tile_of(const tiles::RowKind& kind, const tiles::RowLayout& layout);

 private:
  Interval frequencies_;
  double tolerance_;
  Index degree_;
  std::map<std::vector<std::int64_t>, tiles::ReducedTile> tiles_;
};

/// The middle row of a strip alone, which is quicker to set up than the strip with its walls.
class BulkRow {
 public:
  BulkRow(const Plan& plan, std::shared_ptr<TileSet> tiles);

  /// The frequencies of an infinite crystal of such rows, as a function of the phase from row
  /// to row, in turns. They start at the lowest band that the tiles have not left out, and those
  /// above the tiles' frequencies are only upper bounds.
  std::function<RealVector(double)> crystal_frequencies(double kx) const;

 private:
  std::shared_ptr<TileSet> tiles_;
  tiles::RowKind kind_;
  const tiles::ReducedTile* tile_;
};

/// Only frequencies within those of its TileSet may be asked for. The squared modulus of a vector's
/// entries is the stored energy.
class TileStrip final : public Section {
 public:
  /// A profile holds E on a square grid of points in each row, by default with this many along a
  /// side. The index along a₁ runs fastest.
  static constexpr Index kSamples = 24;

  TileStrip(Plan plan, std::shared_ptr<TileSet> tiles);

  const Plan& plan() const { return plan_; }
  /// Another strip of the same layers, on the same tiles.
  TileStrip with(Plan plan) const { return {std::move(plan), tiles_}; }
  /// The same strip, whose profiles have this many samples along a side.
  TileStrip sampled(Index per_side) const;
  Index unknowns_across_joint() const { return size_.joint; }

  /// Where a row's samples lie across the strip, in units of a₂. Along it they lie at
  /// i/n − ½ + sample_shift, in units of a₁, for n samples along a side.
  RealVector sample_heights(Index row) const;
  double sample_shift(Index row) const;
  /// Those of its BulkRow.
  std::function<RealVector(double)> crystal_frequencies(double kx) const;

  /// The matrices of each run of equal rows, from the bottom.
  std::vector<std::pair<Range, ChainLink>> links(double kx) const;

  Interval span() const override;
  bool has_domain_wall() const override { return plan_.layers.size() > 1; }
  std::vector<Range> features(Index depth) const override;
  Range inner_rows() const override { return plan_.rows(); }
  Eigenproblem problem(const parallel::Communicator& comm, double kx) const override;
  Index most_ranks() const override;
  double bytes() const override;
  Vector slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const override;
  RealVector losses(double kx, const Partition& partition, const Vector& values,
                    const Matrix& vectors) const override;
  Index profile_size() const override { return per_side_ * per_side_; }
  Matrix profile_within(double kx, const Partition& partition, const Vector& vector,
                        Range rows) const override;

 private:
  struct AtKx {
    double kx;
    std::vector<tiles::BlochRow> rows;  // of each kind
    std::shared_ptr<const PencilChain> chain;
  };
  /// The samples of one kind of row.
  struct Samples {
    Matrix fields;       // from the tile's unknowns, at the samples' images in the tile
    RealVector periods;  // from those images to the samples
  };

  AtKx at(const parallel::Communicator& comm, double kx) const;
  /// That of the last `problem`, which is nearly always the one that is needed.
  const AtKx& recalled(const parallel::Communicator& comm, double kx) const;
  /// Collective: Im Σ u† form u over the rows, for each vector. u are the unknowns of a row's tile,
  /// and `form` gives the matrix for a kind of row and an eigenvalue.
  RealVector imaginary_sums(double kx, const Partition& partition, const Vector& values,
                            const Matrix& vectors,
                            const std::function<Matrix(std::size_t, double)>& form) const;
  const Samples& samples_of(std::size_t kind) const;

  Plan plan_;
  std::shared_ptr<TileSet> tiles_;
  tiles::Stack stack_;
  tiles::RowLayout layout_;
  std::vector<const tiles::ReducedTile*> reduced_;  // of each kind of row
  tiles::RowSize size_;
  Index per_side_ = kSamples;
  mutable std::optional<AtKx> last_;
  mutable std::map<std::size_t, Samples> samples_;  // by kind
};

}  // namespace gyrowave::strip

// The equations on the edges of the tiles at one degree, without an assembled matrix.
#pragma once

#include "gyrowave/tiles/solver/numbering.hpp"

namespace gyrowave::tiles {

/// Vectors have the entries that this rank owns, unless they are called local. Every method but the
/// accessors is collective.
class EdgeOperator {
 public:
  /// It refers to the layout, the families and the numbering.
  EdgeOperator(const parallel::Communicator& comm, const Layout& layout,
               const std::vector<Family>& families, const Numbering& numbering, Index degree);

  Index degree() const { return degree_; }
  Index size() const { return numbering_.owned(degree_); }
  const Layout& layout() const { return layout_; }
  const std::vector<Family>& families() const { return families_; }
  const Numbering& numbering() const { return numbering_; }
  const std::vector<Response>& responses() const { return responses_; }
  void set(std::vector<Response> responses) { responses_ = std::move(responses); }

  /// The matrix times x. With `lower`, only the block from the modes above that degree to the
  /// equations up to it.
  Vector times(const Vector& x, std::optional<Index> lower = {});
  Vector diagonal();
  /// The right side, for iω times the current at each of the device's ports.
  Vector load(const Vector& drives);

  /// The number of tiles, of all the ranks, that have each unknown; and the same as a local vector.
  Vector tiles_at_each();
  std::vector<int> uses();

  Vector local(const Vector& x);
  /// Adds up the ranks' local vectors.
  Vector summed(const Vector& local);
  /// Not collective: all the unknowns of some tiles of a family, a column a tile.
  Matrix of_tiles(Index family, std::span<const Index> tiles, const Vector& local,
                  const Vector& drives) const;

 private:
  /// Gives each unknown the sum over its tiles of term(response, its index in the tile).
  Vector sum_over_tiles(const auto& term);

  const Layout& layout_;
  const std::vector<Family>& families_;
  const Numbering& numbering_;
  Index degree_;
  std::vector<Response> responses_;
  parallel::VecHandle global_;
  parallel::VecHandle local_;
  parallel::Handle<VecScatter, VecScatterDestroy> scatter_;
};

/// Tiles are multiplied this many at a time, so that their unknowns stay in the cache.
inline constexpr std::size_t kTilesAtOnce = 128;

/// Calls visit(some) for the tiles in turn, kTilesAtOnce at a time.
template <class Visit>
void in_batches(std::span<const Index> tiles, const Visit& visit) {
  for (std::size_t first = 0; first < tiles.size(); first += kTilesAtOnce)
    visit(tiles.subspan(first, std::min(kTilesAtOnce, tiles.size() - first)));
}

}  // namespace gyrowave::tiles

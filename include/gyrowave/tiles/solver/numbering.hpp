// Where the unknowns on the edges of the tiles lie in the vectors of the ranks.
#pragma once

#include "gyrowave/parallel/petsc.hpp"
#include "gyrowave/tiles/responses.hpp"

namespace gyrowave::tiles {

/// The tiles that a rank solves.
inline parallel::Range tiles_of(const Layout& layout, int rank, int ranks) {
  return parallel::share(std::ssize(layout.tiles), rank, ranks);
}

/// A rank owns the vertices and edges that its tiles are the first to meet. Its local vector has
/// all those that they meet. Both are in the order of TileUnknowns, so a vector of a lower degree
/// is the start of one of a higher degree.
class Numbering {
 public:
  /// Collective. `interior` has each family's number of kept
  /// interior unknowns.
  Numbering(const parallel::Communicator& comm, const Layout& layout,
            const std::vector<Family>& families, std::vector<Index> interior);

  const std::vector<Index>& interior() const { return interior_; }
  Index owned(Index degree) const { return shares_[rank_].size(degree); }
  Index local(Index degree) const {
    return std::ssize(vertices_) + shares_[rank_].interior + (degree - 1) * std::ssize(edges_);
  }
  Index total(Index degree) const;
  parallel::Range owned_vertices() const { return shares_[rank_].vertices; }
  /// For each entry of the local vector, its place among the unknowns of all the ranks.
  std::vector<PetscInt> global_places(Index degree) const;

  /// Calls visit(i, place, sign) for the unknowns i of a tile that lie in `which` and are not held
  /// at zero. `which` starts and ends at whole degrees. The unknown is the sign times the local
  /// vector's entry at that place.
  template <class Visit>
  void for_each(Index tile, parallel::Range which, const Visit& visit) const {
    const Local& local = locals_[tile - first_tile_];
    const Index corners = std::ssize(local.corners);
    const Index before_modes = corners + local.interior.size();
    for (Index i = which.begin; i < std::min(which.end, before_modes); ++i) {
      if (i >= corners)
        visit(i, std::ssize(vertices_) + local.interior.begin + i - corners, 1.0);
      else if (local.corners[i].vertex >= 0)
        visit(i, Index{local.corners[i].vertex}, 1.0);
    }
    for (Index m = std::max<Index>(which.begin - before_modes, 0) / corners,
               i = before_modes + m * corners;
         i < which.end; ++m) {
      const Index first = std::ssize(vertices_) + shares_[rank_].interior + m * std::ssize(edges_);
      for (const Corner& corner : local.corners) {
        if (corner.edge >= 0)
          visit(i, first + corner.edge, corner.backwards && m % 2 == 1 ? -1.0 : 1.0);
        ++i;
      }
    }
  }

 private:
  struct Share {
    parallel::Range vertices;
    parallel::Range edges;
    Index interior = 0;

    Index size(Index degree) const {
      return vertices.size() + interior + (degree - 1) * edges.size();
    }
  };
  /// A tile, with local numbers.
  struct Local {
    std::vector<Corner> corners;
    parallel::Range interior;
  };

  int rank_;
  Index first_tile_;
  std::vector<Index> interior_;
  std::vector<Share> shares_;  // of each rank
  std::vector<Local> locals_;
  // The layout's numbers of the local ones.
  std::vector<int> vertices_;
  std::vector<int> edges_;
};

}  // namespace gyrowave::tiles

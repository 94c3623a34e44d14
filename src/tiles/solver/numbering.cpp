#include "gyrowave/tiles/solver/numbering.hpp"

#include <unordered_map>

namespace gyrowave::tiles {

Numbering::Numbering(const parallel::Communicator& comm, const Layout& layout,
                     const std::vector<Family>& families, std::vector<Index> interior)
    : rank_(comm.rank()),
      first_tile_(tiles_of(layout, comm.rank(), comm.size()).begin),
      interior_(std::move(interior)),
      locals_(tiles_of(layout, comm.rank(), comm.size()).size()) {
  std::vector<double> kept(comm.size());
  Index count = 0;
  for (std::size_t i = 0; i < families.size(); ++i) {
    for (const Index tile : families[i].tiles) {
      locals_[tile - first_tile_].interior = {count, count + interior_[i]};
      count += interior_[i];
    }
  }
  kept[rank_] = static_cast<double>(count);
  comm.sum(kept);

  const auto earlier = [&](Index tile) -> std::pair<Index, Index> {
    if (tile == std::ssize(layout.tiles)) return {std::ssize(layout.vertices), layout.edges};
    return {layout.tiles[tile].earlier_vertices, layout.tiles[tile].earlier_edges};
  };
  for (int rank = 0; rank < comm.size(); ++rank) {
    const parallel::Range tiles = tiles_of(layout, rank, comm.size());
    shares_.push_back({{earlier(tiles.begin).first, earlier(tiles.end).first},
                       {earlier(tiles.begin).second, earlier(tiles.end).second},
                       std::lround(kept[rank])});
  }

  std::unordered_map<int, int> vertex_numbers;
  std::unordered_map<int, int> edge_numbers;
  const auto local_number = [](int number, std::unordered_map<int, int>& numbers,
                               std::vector<int>& list) {
    if (number < 0) return number;
    const auto [entry, is_new] = numbers.emplace(number, list.size());
    if (is_new) list.push_back(number);
    return entry->second;
  };
  for (Index i = 0; i < std::ssize(locals_); ++i) {
    for (const Corner& corner : layout.tiles[first_tile_ + i].corners) {
      locals_[i].corners.push_back({local_number(corner.vertex, vertex_numbers, vertices_),
                                    local_number(corner.edge, edge_numbers, edges_),
                                    corner.backwards});
    }
  }
}

Index Numbering::total(Index degree) const {
  Index sum = 0;
  for (const Share& share : shares_) sum += share.size(degree);
  return sum;
}

std::vector<PetscInt> Numbering::global_places(Index degree) const {
  std::vector<Index> starts{0};
  for (const Share& share : shares_) starts.push_back(starts.back() + share.size(degree));
  parallel::petsc_size(starts.back());
  const auto owner = [&](Index number, parallel::Range Share::*what) {
    return std::ranges::upper_bound(shares_, number, {},
                                    [&](const Share& share) { return (share.*what).end; }) -
           shares_.begin();
  };
  std::vector<PetscInt> places;
  const auto add = [&](Index place) { places.push_back(static_cast<PetscInt>(place)); };
  for (const int vertex : vertices_) {
    const Index rank = owner(vertex, &Share::vertices);
    add(starts[rank] + vertex - shares_[rank].vertices.begin);
  }
  for (Index i = 0; i < shares_[rank_].interior; ++i)
    add(starts[rank_] + shares_[rank_].vertices.size() + i);
  for (Index m = 0; m + 1 < degree; ++m) {
    for (const int edge : edges_) {
      const Index rank = owner(edge, &Share::edges);
      add(starts[rank] + shares_[rank].size(m + 1) + edge - shares_[rank].edges.begin);
    }
  }
  return places;
}

}  // namespace gyrowave::tiles

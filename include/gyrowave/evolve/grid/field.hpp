// Amplitudes on a rank's tile, in the order [row][orbital][column].
#pragma once

#include "gyrowave/evolve/grid/tiling.hpp"

namespace gyrowave::evolve {

/// An orbital in a cell.
struct Site {
  Cell cell;
  Index orbital = 0;
};

/// Calls visit(site) for every site of a rectangle, in the order in which they are stored.
template <class Visit>
void for_each_site(const Rectangle& cells, Index orbitals, Visit&& visit) {
  for (Index n = cells.rows.begin; n < cells.rows.end; ++n) {
    for (Index p = 0; p < orbitals; ++p) {
      for (Index m = cells.columns.begin; m < cells.columns.end; ++m) visit(Site{{m, n}, p});
    }
  }
}

/// A view of some amplitudes, which does not own them. It is indexed by a cell's coordinates in the
/// whole domain.
template <class T>
struct Amplitudes {
  T* data = nullptr;
  Cell corner;  ///< the cell of data[0]
  Index orbitals = 0;
  Index pitch = 0;  ///< the stride, in amplitudes, from one orbital to the next in the same cell

  /// Amplitudes that fill a tile with no padding.
  static Amplitudes packed(T* data, const Rectangle& tile, Index orbitals) {
    return {data, {tile.columns.begin, tile.rows.begin}, orbitals, tile.columns.size()};
  }
  T& operator()(Cell cell, Index orbital) const {
    return data[((cell.n - corner.n) * orbitals + orbital) * pitch + cell.m - corner.m];
  }
  operator Amplitudes<const T>() const { return {data, corner, orbitals, pitch}; }
};

using View = Amplitudes<Complex>;
using ConstView = Amplitudes<const Complex>;

void copy(const ConstView& from, const View& to, const Rectangle& cells);

/// A tile's amplitudes, with a margin of ghost cells. These hold copies of the neighbouring tiles'
/// cells, and are zero beyond the walls.
class Field {
 public:
  Field(const Rectangle& tile, Index orbitals, Cell margin);
  Field(Field&&) = default;
  Field& operator=(Field&&) = default;

  const View& view() const { return view_; }
  /// The pitch of every Field with this tile and margin.
  static Index pitch(const Rectangle& tile, Cell margin);

 private:
  std::vector<Complex> storage_;
  View view_;
};

}  // namespace gyrowave::evolve

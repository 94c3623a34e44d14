#include "gyrowave/evolve/grid/field.hpp"

#include <algorithm>
#include <cstdint>

namespace gyrowave::evolve {
namespace {

/// The amplitudes in one 64-byte cache line. A tile's first column is aligned to a line.
constexpr Index kLine = 4;

Index whole_lines(Index count) { return (count + kLine - 1) / kLine * kLine; }

}  // namespace

void copy(const ConstView& from, const View& to, const Rectangle& cells) {
  for (Index row = cells.rows.begin; row < cells.rows.end && cells.cells() > 0; ++row) {
    for (Index p = 0; p < from.orbitals; ++p) {
      const Cell first{cells.columns.begin, row};
      std::copy_n(&from(first, p), cells.columns.size(), &to(first, p));
    }
  }
}

Index Field::pitch(const Rectangle& tile, Cell margin) {
  // The stride is an odd number of cache lines, so that successive rows do not compete for the same
  // sets of the cache.
  const Index lines = (whole_lines(margin.m) + whole_lines(tile.columns.size() + margin.m)) / kLine;
  return (lines | 1) * kLine;
}

Field::Field(const Rectangle& tile, Index orbitals, Cell margin)
    : storage_((tile.rows.size() + 2 * margin.n) * orbitals * pitch(tile, margin) + kLine) {
  const auto misalignment =
      reinterpret_cast<std::uintptr_t>(storage_.data()) / sizeof(Complex) % kLine;
  view_ = {storage_.data() + (kLine - misalignment) % kLine,
           {tile.columns.begin - whole_lines(margin.m), tile.rows.begin - margin.n},
           orbitals,
           pitch(tile, margin)};
}

}  // namespace gyrowave::evolve

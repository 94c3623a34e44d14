// Real numbers on a rank's tile, laid out for the loops of evolve/lattice/split_stencil.hpp.
#pragma once

#include <cstdint>

#include "gyrowave/evolve/grid/field.hpp"

namespace gyrowave::evolve {

/// Like a Field, but a row has `lines` lines of real numbers in place of its orbitals. They start
/// at zero. The tile's first column is aligned to a cache line, and a vector register may be loaded
/// from any cell.
template <class Real>
class SplitField {
 public:
  SplitField(const Rectangle& tile, Index lines, Cell margin)
      : storage_((tile.rows.size() + 2 * margin.n) * lines * pitch(tile, margin) + 3 * kPerLine) {
    const auto misalignment =
        reinterpret_cast<std::uintptr_t>(storage_.data()) / sizeof(Real) % kPerLine;
    view_ = {storage_.data() + (kPerLine - misalignment) % kPerLine,
             {tile.columns.begin - whole_lines(margin.m), tile.rows.begin - margin.n},
             lines,
             pitch(tile, margin)};
  }
  SplitField(SplitField&&) noexcept = default;
  SplitField& operator=(SplitField&&) noexcept = default;

  const Amplitudes<Real>& view() const { return view_; }

  /// The stride between lines. It is an odd number of cache lines, so that successive lines do not
  /// compete for the same sets of the cache.
  static Index pitch(const Rectangle& tile, Cell margin) {
    const Index least = whole_lines(margin.m) + whole_lines(tile.columns.size() + margin.m);
    return (least / kPerLine | 1) * kPerLine;
  }

 private:
  static constexpr Index kPerLine = 64 / sizeof(Real);  // the numbers in a cache line

  static Index whole_lines(Index count) { return (count + kPerLine - 1) / kPerLine * kPerLine; }

  std::vector<Real> storage_;
  Amplitudes<Real> view_;
};

}  // namespace gyrowave::evolve

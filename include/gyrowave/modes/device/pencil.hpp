// The eigenproblem K x = ω² M x of a whole device at one degree, without assembled matrices.
#pragma once

#include "gyrowave/modes/device/tiled_device.hpp"
#include "gyrowave/tiles/solver/blocks.hpp"

namespace gyrowave::modes {

/// One rank holds all of it, and nothing here is collective.
class DevicePencil {
 public:
  /// It refers to both arguments.
  DevicePencil(const TiledDevice& tiled, const std::vector<TileForms>& forms);

  const TiledDevice& tiled() const { return tiled_; }
  const std::vector<TileForms>& forms() const { return forms_; }
  Index size() const { return numbering_.local(forms_.front().unknowns.degree); }

  /// The number of negative eigenvalues of K − ω² M at this frequency, with those that the tiles
  /// left out. It rises by one at each resonance. This replaces the factors of `factor`.
  Index count_below(double frequency);
  /// Factors K − shift M, for `solve`.
  void factor(Complex shift);
  /// Replaces b by (K − shift M)⁻¹ b.
  void solve(Vector& b) const;

  /// The product of x with the sum over the tiles of one of their forms, such as &TileForms::mass.
  Vector times(Matrix TileForms::*form, const Vector& x) const;
  /// The unknowns of some tiles of one kind, with a column for each tile.
  Matrix of_tiles(Index kind, std::span<const Index> tiles, const Vector& x) const;

 private:
  std::vector<tiles::Response> shifted(Complex shift) const;
  /// The number of tiles that have each unknown.
  std::vector<int> uses() const;

  const TiledDevice& tiled_;
  const std::vector<TileForms>& forms_;
  tiles::Numbering numbering_;
  tiles::Blocks blocks_;
};

}  // namespace gyrowave::modes

// A few functions that vanish on a tile's outline, and span how the field inside changes with the
// frequency.
#pragma once

#include "gyrowave/tiles/elements/condensed.hpp"
#include "gyrowave/tiles/elements/growing_basis.hpp"

namespace gyrowave::tiles {

/// It solves the tile at one frequency after another, and keeps what is new in each solution.
class InnerFunctions {
 public:
  /// It refers to the elements, and to `base`, the solution from which the changes are measured.
  /// Parts whose energy is below `negligible` are dropped, for a field of about 1 on the outline.
  InnerFunctions(Elements& elements, const Condensed& base, std::function<Medium(double)> medium_at,
                 Interval frequencies, double negligible);

  /// The values of the mesh's unknowns, a column for each function.
  const Matrix& functions() const { return basis_.vectors; }

  /// Keeps what is new in these columns. Returns whether anything was.
  bool add(const Matrix& fresh);
  /// Goes on until two frequencies in a row add nothing. They fill the range ever more densely, as
  /// Chebyshev points do. With `currents`, the tile is also driven at its ports. Throws Error if
  /// that does not end.
  void cover(Interval frequencies, bool currents);
  /// Whether the functions have as many resonances between metal edges as the whole mesh. One that
  /// is confined to a rod may hardly show in the fields that the outline drives. It needs a medium
  /// without loss.
  bool has_every_resonance() const;
  /// Mixes the functions into ones that depend only on their span, and not on rounding.
  void make_reproducible();

 private:
  Elements& elements_;
  const Condensed& base_;
  std::function<Medium(double)> medium_at_;
  Interval frequencies_;
  double negligible_;
  std::vector<Matrix> energies_;  // of each triangle: the norm in which the functions are compared
  GrowingBasis basis_;
};

}  // namespace gyrowave::tiles

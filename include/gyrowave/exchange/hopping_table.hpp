// The hoppings of _hr.dat and _wsvec.dat, in three dimensions as the files have them.
#pragma once

#include "gyrowave/exchange/digits.hpp"
#include "gyrowave/exchange/home_cell.hpp"

namespace gyrowave::exchange {

/// The contents of an _hr.dat file.
struct HoppingTable {
  Index orbitals = 0;
  Blocks blocks;  ///< already divided by their degeneracies
  /// Wannier90's degeneracy of each R: the number of equivalent vectors that share its hoppings.
  std::map<Blocks::key_type, double> degeneracies;
  Digits digits;  ///< how the file's numbers were rounded
};

/// Reads Wannier90's layout, or the sparse one of WannierTools. Throws InputError with the line.
HoppingTable read_hr(const TextFile& file);

/// Shares each hopping equally among the periodic images of its R that _wsvec.dat lists. Wannier90
/// chose those images to make the bonds between the orbitals' true centres shortest. So if any
/// image differs from its R, the images are returned as bonds, weighted without regard to |H|, from
/// which restore_centres recovers the true centres.
std::optional<Bonds> spread_over_images(const TextFile& file, HoppingTable& table);

}  // namespace gyrowave::exchange

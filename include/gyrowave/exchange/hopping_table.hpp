// The hoppings of _hr.dat and _wsvec.dat, in three dimensions as the files have them.
#pragma once

#include "gyrowave/exchange/digits.hpp"
#include "gyrowave/exchange/home_cell.hpp"

namespace gyrowave::exchange {

struct HoppingTable {
  Index orbitals = 0;
  Blocks blocks;  ///< divided by their degeneracies
  std::map<Blocks::key_type, double> degeneracies;
  Digits digits;
};

/// Reads Wannier90's layout, or the sparse one of WannierTools. Throws InputError with the line.
HoppingTable read_hr(const TextFile& file);

/// Shares each hopping among the equally near images that _wsvec.dat lists for it. If any hopping
/// moves, Wannier90 chose the images by the orbitals' true centres. They are then returned as bonds
/// of equal weight, which are shortest for exactly those centres.
std::optional<Bonds> spread_over_images(const TextFile& file, HoppingTable& table);

}  // namespace gyrowave::exchange

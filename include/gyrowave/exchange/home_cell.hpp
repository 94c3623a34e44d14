// The cell in which each orbital of an imported model really lies. With translate_home_cell,
// Wannier90 moves the centres by lattice vectors but leaves H(R) as it is. That does not affect the
// bulk bands, but it does affect a strip, which keeps or drops each orbital by its centre.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/exchange/import.hpp"

namespace gyrowave::exchange {

/// For each pair of orbitals, sums over the bonds from p in the home cell to q in the cell R. They
/// are all that is needed to find how Σ weight × length² changes when the centres move.
struct Bonds {
  explicit Bonds(Index orbitals);
  void add(Index p, Index q, Cell cell, double weight) {
    weights(p, q) += weight;
    along[0](p, q) += weight * static_cast<double>(cell.m);
    along[1](p, q) += weight * static_cast<double>(cell.n);
  }

  RealMatrix weights;               ///< Σ weight
  std::array<RealMatrix, 2> along;  ///< Σ weight × R, for each component of R
};

/// The hoppings as bonds with the weights |H|².
Bonds bonds_of(const model::Hoppings& hoppings);

/// Whether there are centres, and the .win file sets translate_home_cell.
bool centres_were_translated(const ImportFiles& files);

/// Moves the centres by the lattice vectors that make the mean square of the bonds' lengths least.
/// As many as possible stay where they are.
void restore_centres(model::LatticeModel& model, const Bonds& bonds);

/// Warns if moving some centres to other cells would make the hoppings much shorter, although the
/// .win file does not set translate_home_cell.
void check_centres(const ImportFiles& files, const model::LatticeModel& model, Reporter& reporter);

}  // namespace gyrowave::exchange

// The cell in which each orbital of an imported model really lies. With translate_home_cell,
// Wannier90 moves the centres by lattice vectors but leaves H(R) as it is. The bulk bands do not
// notice; a strip, which is cut by the centres, does.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/exchange/import.hpp"

namespace gyrowave::exchange {

/// Weighted sums over the lattice vectors R that join orbital p to orbital q.
struct Bonds {
  explicit Bonds(Index orbitals);
  void add(Index p, Index q, Cell cell, double weight) {
    weights(p, q) += weight;
    along[0](p, q) += weight * static_cast<double>(cell.m);
    along[1](p, q) += weight * static_cast<double>(cell.n);
  }

  RealMatrix weights;
  std::array<RealMatrix, 2> along;  ///< the sums of weight × R
};

/// With the weights |H|².
Bonds bonds_of(const model::Hoppings& hoppings);

/// Whether there are centres, and the .win file sets translate_home_cell.
bool centres_were_translated(const ImportFiles& files);

/// Moves the centres by the lattice vectors that make the mean square of the bonds' lengths least.
/// As many as possible stay where they are.
void restore_centres(model::LatticeModel& model, const Bonds& bonds);

/// Warns if the files gave centres that plainly belong in other cells, with no word of it in .win.
void check_centres(const ImportFiles& files, const model::LatticeModel& model, Reporter& reporter);

}  // namespace gyrowave::exchange

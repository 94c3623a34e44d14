// Wannier functions as mixtures of Bloch modes on a mesh: what the wannier stage hands on.
#pragma once

#include "gyrowave/wannier/functions.hpp"
#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

/// At each mesh point, the Bloch sum of orbital n is Σₘ U(k)ₘₙ × the Bloch mode of band m.
struct Orbitals {
  zone::Mesh mesh;
  std::vector<zone::BlochStates> states;
  std::vector<Matrix> mixing;  ///< U(k): rows are bands, columns are orbitals
  std::vector<Trial> trials;
  Moments moments;
  std::vector<double> history;  ///< the minimised spread at the start and after each iteration

  Index count() const { return std::ssize(trials); }
  /// The orbitals' Bloch sums at a mesh point, in the solver's basis.
  Matrix vectors(Index point) const { return states[point].vectors * mixing[point]; }
  /// The position of each orbital in the lattice model. It is the centre of its trial orbital if
  /// the function stayed near that, so that rounding cannot decide which side of a wall it is on.
  /// Otherwise it is the function's own centre.
  std::vector<Vec2> sites() const;
  /// The same, but orbitals that a symmetry mixes, such as px and py, are all put at the mean of
  /// their centres. Truncating the hoppings by distance, or cutting at a wall, then keeps the
  /// symmetry.
  std::vector<Vec2> sites(const OrbitalSymmetry& symmetry) const;
};

std::vector<Vec2> centres_of(const std::vector<Trial>& trials);

/// CrystalSolver::basis_in_cell, with Functions::kSamples.
Matrix basis_in_cell(const bands::CrystalSolver& solver);

/// exp(2πi k·x) on the square of points x = first + (i, j) spacing, with i running fastest.
Vector plane_wave(const Vec2& k, double first, double spacing, Index count);

/// Collective: the functions in real space.
Functions sample_functions(const parallel::Communicator& comm, const bands::CrystalSolver& solver,
                           const Orbitals& orbitals);

}  // namespace gyrowave::wannier

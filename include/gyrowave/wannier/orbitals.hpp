// Wannier functions as mixtures of Bloch modes on a mesh: what the wannier stage hands on.
#pragma once

#include "gyrowave/wannier/functions.hpp"
#include "gyrowave/wannier/localise.hpp"
#include "gyrowave/wannier/trial.hpp"

namespace gyrowave::wannier {

struct Orbitals {
  zone::Mesh mesh;
  std::vector<zone::BlochStates> states;
  std::vector<Matrix> mixing;  ///< U(k): a row a band, a column an orbital
  std::vector<Trial> trials;
  Moments moments;
  std::vector<double> history;  ///< the minimised spread at the start and after each iteration

  Index count() const { return std::ssize(trials); }
  /// The orbitals' Bloch sums at a mesh point, in the reduced basis.
  Matrix vectors(Index point) const { return states[point].vectors * mixing[point]; }
  /// Where the lattice model puts each orbital: on its trial's site if it stayed near that, so
  /// that rounding cannot decide which side of a wall it is on; otherwise at its centre.
  std::vector<Vec2> sites() const;
  /// The same, but orbitals that a symmetry mixes, such as px and py, share the mean of their
  /// centres. Hoppings and walls that go by these sites then keep the symmetry.
  std::vector<Vec2> sites(const OrbitalSymmetry& symmetry) const;
};

std::vector<Vec2> centres_of(const std::vector<Trial>& trials);

/// The reduced basis at the fractions i/Functions::kSamples − ½ of the cell, a column a vector.
Matrix basis_in_cell(const bands::ReducedBasis& solver);

/// exp(2πi k·x) on the square of points x = first + (i, j) spacing, with i running fastest.
Vector plane_wave(const Vec2& k, double first, double spacing, Index count);

/// Collective: the functions in real space.
Functions sample_functions(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                           const Orbitals& orbitals);

}  // namespace gyrowave::wannier

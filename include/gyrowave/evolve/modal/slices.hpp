// Spectrum slicing: a window is cut into slices whose eigenvalues are counted, and each slice is
// then solved on one rank. Nothing here depends on the number of ranks.
#pragma once

#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/modal/dissection.hpp"

namespace gyrowave::evolve {

/// The eigenvalues between two points at which they have been counted.
struct Slice {
  banded::Count low;
  banded::Count high;

  Index count() const { return high.below - low.below; }
  Interval range() const { return {low.at, high.at}; }
};

/// The number of modes that a slice should hold. Each slice costs two factorisations, while the
/// orthogonalisation within it grows as the square of this number.
inline constexpr Index kModesInSlice = 64;

/// Collective: counts the eigenvalues at the ends of a closed interval, by Sylvester's law of
/// inertia. The ends are moved outwards by 1e-10 of the spectrum's width, or further if the count
/// is unreliable there.
Slice count_window(const parallel::Communicator& comm, const Dissection& dissection,
                   Interval eigenvalues);

/// Collective: cuts the window into ascending slices, and leaves out those that are empty. A
/// cluster of nearly equal eigenvalues stays in one slice, however many they are.
std::vector<Slice> cut_window(const parallel::Communicator& comm, const Dissection& dissection,
                              const Slice& window, Reporter& reporter);

/// Orthonormal eigenvectors for all the slice's eigenvalues, in any order, by SLEPc's Krylov-Schur
/// method with shift and invert. A small matrix goes to LAPACK. Throws Error if any is not found.
Matrix slice_vectors(const Dissection& dissection, const Slice& slice);

/// The number of vectors that slice_vectors holds at once, for a slice with this many eigenvalues.
Index working_vectors(Index count);

}  // namespace gyrowave::evolve

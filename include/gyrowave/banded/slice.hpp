// The Krylov search for the few eigenpairs in one slice of a box. The problem is normalised.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// A Krylov run looks for at most this many eigenvalues. Its cost grows with the square of their
/// number, whereas cutting a slice in two costs only one factorisation.
inline constexpr Index kMostPerSlice = 12;

/// A part of the box in which eigenvalues are sought.
struct Slice {
  Box box;
  Range below;    ///< if the problem is Hermitian, the numbers of eigenvalues below the two ends
  int depth = 0;  ///< the number of cuts that led to it

  /// The numerical error of an eigenvalue in or near the slice.
  double rounding() const;
  /// Whether the slice is so small that no cut can separate its eigenvalues.
  bool is_tiny() const;
};

struct SliceResult {
  enum class Outcome {
    kSolved,
    kCut,         ///< cut the slice: it holds too many eigenvalues, or the iteration stalled
    kDegenerate,  ///< a non-Hermitian problem has many equal eigenvalues in or near it
    kSensitive,   ///< the eigenvalues near it are too ill-conditioned
  };

  Outcome outcome = Outcome::kCut;
  GeneralEigen pairs = {};
  Index runs = 0;  ///< how many Krylov runs it took
};

/// Collective: the eigenpairs in the box whose vectors vanish outside one of the ranges
/// Eigenproblem::hints. They come from the small submatrices of those ranges.
GeneralEigen localised_pairs(const Eigenproblem& problem, const Box& box);

/// Collective. `known` are eigenpairs that need not be found again. `has_fallback` says that a
/// dense solver can take over; the search then gives up sooner on degenerate or ill-conditioned
/// eigenvalues.
SliceResult search_slice(const Eigenproblem& problem, const Slice& slice, const GeneralEigen& known,
                         bool has_fallback);

/// The indices of the values that pass the test.
std::vector<Index> indices_where(const Vector& values, const std::function<bool(Complex)>& keep);
/// The pairs whose eigenvalue passes the test.
GeneralEigen chosen_pairs(const GeneralEigen& pairs, const std::function<bool(Complex)>& keep);

}  // namespace gyrowave::banded

// The Krylov search for the few eigenpairs in one slice of a box. The problem is normalised.
#pragma once

#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// A Krylov run looks for no more eigenvalues than this. Its cost grows with their square, while
/// that of cutting a slice in two is a factorisation.
inline constexpr Index kMostPerSlice = 12;

struct Slice {
  Box box;
  Range below;    ///< if the problem is Hermitian, the numbers of eigenvalues below the two ends
  int depth = 0;  ///< how many cuts made it

  /// The uncertainty of an eigenvalue near it.
  double rounding() const;
  /// Whether it is so small that no cut can separate its eigenvalues.
  bool is_tiny() const;
};

struct SliceResult {
  enum class Outcome {
    kSolved,
    kCut,         ///< it holds too many eigenvalues, or the iteration stalled: its halves may not
    kDegenerate,  ///< a non-Hermitian problem has many equal eigenvalues in or near it
    kSensitive,   ///< rounding errors move the eigenvalues near it by too much
  };

  Outcome outcome = Outcome::kCut;
  GeneralEigen pairs = {};
  Index runs = 0;  ///< of the Krylov solver
};

// Both are collective.

/// The eigenpairs in the box that lie wholly within one of the problem's hints.
GeneralEigen hinted_pairs(const Eigenproblem& problem, const Box& box);

/// `known` are eigenpairs that need not be found again. If a dense solver can take over, the search
/// gives up sooner on eigenvalues that are degenerate or sensitive.
SliceResult search_slice(const Eigenproblem& problem, const Slice& slice, const GeneralEigen& known,
                         bool has_fallback);

/// The pairs whose eigenvalue passes the test.
GeneralEigen chosen_pairs(const GeneralEigen& pairs, const std::function<bool(Complex)>& keep);

}  // namespace gyrowave::banded

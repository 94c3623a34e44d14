// Spectrum slicing: a part of the spectrum is cut into slices, until each holds few enough
// eigenvalues for the Krylov search of slice.hpp. The problem must be normalised.
#pragma once

#include <array>
#include <functional>
#include "gyrowave/banded/eigensolver.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

/// Receives the eigenpairs of one slice.
using TakePairs = std::function<void(GeneralEigen)>;

/// Collective: the eigenpairs of a Hermitian problem in the interval, slice by slice in ascending
/// order.
void slice_hermitian(const Eigenproblem& problem, Interval interval, const TakePairs& take);

/// Collective: the eigenpairs of a non-Hermitian problem in the box. If a dense solver should take
/// over, it returns false and does not call `take`.
bool slice_general(const Eigenproblem& problem, const Box& box, const TakePairs& take);

// What the two have in common.

/// Up to this many unknowns, a dense solver is quicker than one Krylov search.
inline constexpr Index kAlwaysDense = 100;
/// Up to this many it is quicker than several, so it takes over if the first slice needs cutting.
inline constexpr Index kDenseWhenCrowded = 400;
/// Where a slice is cut, as fractions of its width. The first is off centre, to miss the real axis
/// and the eigenvalues that symmetry puts in the middle. The other two are arbitrary, and serve if
/// the eigenvalues cannot be counted reliably at the first.
inline constexpr std::array<double, 3> kCutShares{0.4871, 0.2713, 0.7349};

[[noreturn]] inline void throw_not_converged() { throw Error("the eigensolver did not converge"); }

}  // namespace gyrowave::banded

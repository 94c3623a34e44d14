// A basis of localised vectors for a large, isolated cluster of eigenvalues.
#pragma once

#include "gyrowave/banded/cluster.hpp"

namespace gyrowave::banded {

/// Collective: an orthonormal basis of the invariant subspace of a cluster that has no neighbours,
/// or no columns if none is found. The projector on such a cluster decays exponentially away from
/// the diagonal. The basis is therefore built along the diagonal, each piece from a small
/// submatrix, in a time that is linear in the size unless the gap is very small.
Matrix local_basis(const Eigenproblem& problem, const Cluster& cluster);

}  // namespace gyrowave::banded

// Every mode of a closed domain in a window of frequencies.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/lattice/domain.hpp"

namespace gyrowave::evolve {

/// Eigenpairs of H = s N s; see SiteMatrix. They are the same on any number of ranks.
struct WindowModes {
  RealVector eigenvalues;  ///< ascending
  RealVector errors;       ///< a bound for each eigenvalue, from the residuals and rounding
  Index below = 0;         ///< the number of modes below the window
  /// A column for each mode, with this rank's tile in the order [row][orbital][column]. Over the
  /// whole domain they are orthonormal.
  Matrix vectors;
};

/// Collective. Their number is proved by the inertia of H at the window's ends. `key` names the
/// window in errors. Throws InputError for a model that is not Hermitian, and for a domain or a
/// window that is too large for the memory.
WindowModes window_modes(const Domain& domain, Interval frequencies, const std::string& key,
                         Reporter& reporter);

/// Throws InputError for `key` unless the model is Hermitian.
void require_hermitian(const model::LatticeModel& model, const std::string& key);

/// Collective: throws InputError if, by an estimate, the matrix and its factors do not fit in a
/// rank's memory. It is quick even for a huge domain.
void require_room_for_factors(const parallel::Communicator& comm, const Layout& layout);

/// The disorder s of docs/conventions.md (7) on this rank's tile, in the order of the modes'
/// vectors.
RealVector disorder_factors(const Domain& domain);

}  // namespace gyrowave::evolve

// The eigenvalues of a crystal's rotation in its Bloch modes, at the points of high symmetry.
#pragma once

#include "gyrowave/bands/bands.hpp"
#include "gyrowave/crystal/symmetry.hpp"

namespace gyrowave::bands {

/// The crystal's highest rotation about `centre`. Without a centre, it is the highest of all, about
/// the origin if possible, or else about a rod if possible. Throws InputError if there is none.
crystal::Rotation choose_rotation(const crystal::Crystal& crystal,
                                  const std::optional<Vec2>& centre);

/// Throws InputError if the settings ask for rotation eigenvalues, which a lattice model lacks.
void refuse_rotation_of_model(const Settings& settings);

/// Collective: the eigenvalues in the lowest `count` bands. The solver must have one band more,
/// which shows whether the last level is complete.
RotationEigenvalues rotation_eigenvalues(const parallel::Communicator& comm,
                                         const CrystalSolver& solver,
                                         const crystal::Rotation& rotation, Index count);

/// Writes the group /rotation, for `count` bands.
void write_rotation(io::File& file, const RotationEigenvalues& rotation, Index count);

}  // namespace gyrowave::bands

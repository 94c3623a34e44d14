// Crystals that the reference methods can solve: seeded random ones, and a well-known one.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::fixtures {

/// One rod on a square, triangular, rectangular or oblique lattice. It is a cylinder or a
/// super-Gaussian, of a dielectric or of a ferrite with μ above or below 1.
crystal::Crystal random_one_rod_crystal(int seed);

/// How many seeds a test draws: GYROWAVE_SAMPLE if the environment has it, and otherwise `usual`.
int sample_size(int usual);

/// The yttrium iron garnet cylinders of Wang, Chong, Joannopoulos and Soljačić (2008). They are the
/// paper's crystal with sharp surfaces.
crystal::Crystal yig_cylinders();

}  // namespace gyrowave::fixtures

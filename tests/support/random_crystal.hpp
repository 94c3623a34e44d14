// Seeded random crystals.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::fixtures {

/// One rod on a square, triangular, rectangular or oblique lattice. It is a cylinder or a
/// super-Gaussian, of a dielectric or of a ferrite with μ above or below 1.
crystal::Crystal random_one_rod_crystal(int seed);

}  // namespace gyrowave::fixtures

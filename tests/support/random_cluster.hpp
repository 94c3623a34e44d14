// Seeded clusters of rods, on which the steady stage is compared with multiple scattering.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::fixtures {

struct RandomCluster {
  device::Device device;
  steady::Settings settings;
};

/// An open device that `scattered_field` can solve. It has 3 to 15 rods off any lattice, of mixed
/// radii, substances and biases, and for some seeds metal circles or a background other than air.
/// The settings have one frequency from 0.15 to 1, one or two sources, and four probes, of which
/// the first lies in a rod if the seed is even.
RandomCluster random_cluster(int seed);

}  // namespace gyrowave::fixtures

#include "support/random_crystal.hpp"

#include <cstdlib>

#include "gyrowave/core/random.hpp"

namespace gyrowave::fixtures {

crystal::Crystal random_one_rod_crystal(int seed) {
  int draws = 0;
  const auto between = [&](double low, double high) {
    return low + (high - low) * hashed_uniform({seed, ++draws});
  };
  const double height = between(0.9, 1.15);
  const std::array lattices{Lattice(), Lattice::triangular(), Lattice({1, 0}, {0, height}),
                            Lattice({1, 0}, {between(0.1, 0.4), height})};
  crystal::Rod rod;
  rod.profile = seed % 5 == 4 ? crystal::Profile::kSuperGaussian : crystal::Profile::kCylinder;
  rod.radius = between(0.1, rod.profile == crystal::Profile::kCylinder ? 0.3 : 0.22);
  rod.material.epsilon = between(4, 16);
  if (seed % 3 != 2) {
    rod.material.mu = seed % 3 == 0 ? between(2, 15) : between(0.7, 1);
    rod.material.kappa = between(-0.9, 0.9) * rod.material.mu;
  }
  return {lattices[hashed({seed}) % lattices.size()], {rod}};
}

int sample_size(int usual) {
  const char* asked = std::getenv("GYROWAVE_SAMPLE");
  return asked != nullptr ? std::stoi(asked) : usual;
}

crystal::Crystal yig_cylinders() {
  return {Lattice(), {{Vec2::Zero(), 0.11, {15, 14, 12.4}, crystal::Profile::kCylinder}}};
}

}  // namespace gyrowave::fixtures

#include <gyrowave/gyrowave.hpp>
#include <iostream>

int main() try {
  using namespace gyrowave;
  const Session session;
  Study study({.rods = {{.radius = 0.11, .epsilon = 15, .mu = 14, .kappa = 12.4}}}, "results");
  const auto bands = study.bands({.count = 4});
  const auto model = study.model({.method = "perturbative", .reach = 1});
  const auto strip = study.strip({.half_width = 25, .kx = {2.36}, .window = Pair{0.548, 0.568}});
  const auto waves = study.evolve({.half_length = 60,
                                   .half_width = 25,
                                   .until = 100,
                                   .envelope = {{.kx = 2.36, .frequency = 0.555, .centre = -25}}});
  std::cout << "Chern number of band 2: " << bands.chern.at(1).value() << '\n'
            << "the model's error in it: " << model.band_error.at(1) << '\n'
            << "the edge mode's velocity: " << strip.modes.at(0).velocity << '\n'
            << "the pulse has moved to: " << waves.snapshots.at(0).centre[0] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

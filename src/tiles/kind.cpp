#include "gyrowave/tiles/kind.hpp"

namespace gyrowave::tiles {

Resolution Resolution::refined() const {
  constexpr double kFactor = 1.6;  // about three times as many triangles
  Resolution finer = *this;
  finer.tolerance /= 100;  // which grades the corners more deeply
  finer.fineness *= kFactor;
  finer.background.high *= kFactor;
  for (std::vector<double>* wavenumbers : {&finer.sharp, &finer.smooth}) {
    for (double& wavenumber : *wavenumbers) wavenumber *= kFactor;
  }
  return finer;
}

mesh::Scene scene_of(const Kind& kind, const Resolution& resolution, double snap) {
  mesh::Scene scene{kind.outline, {}, {}, resolution.background.high, kind.foci, snap};
  for (const Inclusion& rod : kind.rods) {
    (rod.smooth ? scene.clouds : scene.bodies)
        .push_back({rod.shape, (rod.smooth ? resolution.smooth : resolution.sharp)[rod.substance]});
  }
  for (const Shape& metal : kind.metals) scene.bodies.push_back({metal, 0, true});
  return scene;
}

}  // namespace gyrowave::tiles

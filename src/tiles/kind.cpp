#include "gyrowave/tiles/kind.hpp"

namespace gyrowave::tiles {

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

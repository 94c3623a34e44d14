#include "gyrowave/device/crystal_rod.hpp"

namespace gyrowave::device {

Rod to_device_rod(const crystal::Rod& rod, bool te) {
  return {rod.is_round() ? Shape::circle(rod.centre, rod.radius)
                         : Shape{rod.centre, rod.radii, rod.angle, rod.corners},
          rod.profile == crystal::Profile::kSuperGaussian,
          {rod.material.epsilon, rod.material.mu, rod.material.kappa, rod.loss_tangent, rod.ferrite,
           0, te}};
}

crystal::Rod to_crystal_rod(const Shape& shape, const crystal::Material& material) {
  crystal::Rod rod{shape.centre, shape.reach(), material, crystal::Profile::kCylinder};
  if (shape.is_polygon()) {
    rod.corners = shape.corners;
  } else if (shape.radii[0] != shape.radii[1]) {
    rod.radii = shape.radii;
    rod.angle = shape.angle;
  }
  return rod;
}

}  // namespace gyrowave::device

#include "gyrowave/tiles/kind.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/mesh/mesher.hpp"

namespace gyrowave::tiles {

Resolution Resolution::shortened(double factor) const {
  Resolution finer = *this;
  finer.background.high *= factor;
  for (std::vector<double>* wavenumbers : {&finer.sharp, &finer.smooth}) {
    for (double& wavenumber : *wavenumbers) wavenumber *= factor;
  }
  return finer;
}

Resolution Resolution::refined() const {
  constexpr double kFactor = 1.6;  // about three times as many triangles
  Resolution finer = shortened(kFactor);
  finer.tolerance /= 100;  // which grades the corners more deeply
  finer.fineness *= kFactor;
  return finer;
}

std::vector<std::int64_t> signature_of(const Kind& kind, double snap) {
  std::vector<std::int64_t> numbers;
  // The offset keeps round lengths away from the boundary between two steps.
  const auto add = [&](double length) {
    numbers.push_back(std::llround(length / (snap / 20) + 0.137));
  };
  const auto add_points = [&](const std::vector<Vec2>& points) {
    numbers.push_back(std::ssize(points));
    for (const Vec2& r : points) {
      add(r[0]);
      add(r[1]);
    }
  };
  const auto add_shape = [&](const Shape& shape) {
    add_points({shape.centre, shape.radii, device::rotation(shape.angle) * shape.radii});
    add_points(shape.corners);
  };
  numbers = {std::ssize(kind.rods), std::ssize(kind.metals), std::ssize(kind.foci),
             std::llround(1000 * kind.stretch[0].imag()),
             std::llround(1000 * kind.stretch[1].imag())};
  add_points(kind.outline);
  add_points(kind.ports);
  for (const Inclusion& rod : kind.rods) {
    add_shape(rod.shape);
    numbers.insert(numbers.end(), {rod.substance, rod.smooth ? 1 : 0});
  }
  for (const Shape& metal : kind.metals) add_shape(metal);
  for (const Focus& focus : kind.foci) add_points({focus.at, {focus.smallest, focus.core}});
  for (const AbsorbingSide& side : kind.absorbers) {
    numbers.push_back(side.axis);
    add(side.position);
  }
  return numbers;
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

mesh::Mesh mesh_of(const Kind& kind, const Resolution& resolution, double snap) {
  // Outlines that run within a few times `snap` of each other may defeat the mesher. A coarser one
  // merges them, and is still far too small to matter.
  const double coarsest = snap * std::clamp(resolution.tolerance / 1e-6, 1.0, 1000.0);
  for (;; snap *= 5) {
    try {
      return mesh::make_mesh(scene_of(kind, resolution, snap));
    } catch (const Error& error) {
      if (5 * snap <= coarsest) continue;
      throw Error(fmt::format(
          "cannot be meshed: {}. It may hold too many corners, or too short a wave, as in a "
          "ferrite near μ = 0",
          error.what()));
    }
  }
}

}  // namespace gyrowave::tiles

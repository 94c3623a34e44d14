#include "support/devices.hpp"

#include "gyrowave/core/random.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::fixtures {

using device::Shape;

device::Device square_crystal(const device::Box& box, const device::Box& rods,
                              device::Boundary sides, const device::Substance& substance,
                              double radius) {
  device::Device device{box, {{{sides, sides}, {sides, sides}}}};
  device.filling = device::Sites{Lattice(), {Vec2::Zero()}};
  for (Index n = std::lround(rods.y.low); n <= std::lround(rods.y.high); ++n) {
    for (Index m = std::lround(rods.x.low); m <= std::lround(rods.x.high); ++m) {
      device.sites.push_back(Cell{m, n}.vec());
      device.rods.push_back({Shape::circle(device.sites.back(), radius), false, substance});
    }
  }
  return device;
}

device::Device tangled_device(int seed) {
  int draw = 0;
  const auto uniform = [&] { return hashed_uniform({seed, draw++}); };
  const auto one_in = [&](int count) { return uniform() * count < 1; };
  const auto length = [&](double low, double high) {
    const double any = std::lerp(low, high, uniform());
    if (seed % 2 == 0) return any;
    const double offset = std::pow(10.0, -2 - 8 * uniform());
    return std::max(std::round(4 * any), std::ceil(4 * low)) / 4 +
           (seed % 4 == 3 && one_in(3) ? offset : 0);
  };
  const auto shape = [&](double reach) {
    const Vec2 centre{length(-reach, reach), length(-reach, reach)};
    const Vec2 radii{length(0.05, 0.5), length(0.05, 0.5)};
    const double angle = seed % 2 == 0 ? 3 * uniform() : kPi / 4 * std::floor(3 * uniform());
    if (one_in(2)) return Shape::circle(centre, radii[0]);
    if (one_in(2)) return Shape{centre, radii, angle};
    std::vector<Vec2> corners = device::Box{{-radii[0], radii[0]}, {-radii[1], radii[1]}}.corners();
    if (one_in(2)) corners.pop_back();
    return Shape::polygon(corners).transformed(angle, 1).moved(centre);
  };
  device::Device device =
      square_crystal({{-1.5, 1.5}, {-1.5, 1.5}}, {{1, 0}, {1, 0}},
                     seed % 3 == 0 ? device::Boundary::kOpen : device::Boundary::kMetal);
  if (one_in(5)) device.filling.reset();
  const bool has_sites = !one_in(3);
  for (int i = 0; i < 2 + seed % 5; ++i) {
    const Shape outline = shape(0.8);
    const bool smooth = !outline.is_polygon() && outline.radii[0] == outline.radii[1] && one_in(6);
    device.rods.push_back(
        {outline, smooth, one_in(2) ? device::Substance{6, 2, 1} : device::Substance{4}});
    if (has_sites) device.sites.push_back(outline.centre);
  }
  while (device.metals.size() < 2 && one_in(2)) device.metals.push_back(shape(0.5));
  return device;
}

std::vector<steady::Point> solve_device(const parallel::Communicator& comm,
                                        const device::Device& device,
                                        const steady::Settings& settings) {
  const Scratch scratch(comm);
  return steady::compute(device, settings, {{comm, scratch / "checkpoints", "test", {}}, silent()})
      .points;
}

double relative_error(const Matrix& found, const Matrix& expected) {
  return distance(found, expected) / expected.cwiseAbs().maxCoeff();
}

}  // namespace gyrowave::fixtures

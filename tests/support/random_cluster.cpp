#include "support/random_cluster.hpp"

#include <algorithm>
#include <cmath>

#include "gyrowave/core/random.hpp"

namespace gyrowave::fixtures {
namespace {

/// A sequence of random numbers that depends on the seed alone.
class ClusterDraws {
 public:
  explicit ClusterDraws(int seed) : seed_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * hashed_uniform({seed_, ++count_});
  }
  int from_to(int first, int last) { return static_cast<int>(between(first, last + 1)); }
  bool chance(double probability) { return between(0, 1) < probability; }
  Vec2 point_in(const device::Box& box) {
    return {between(box.x.low, box.x.high), between(box.y.low, box.y.high)};
  }

 private:
  int seed_;
  int count_ = 0;
};

/// A dielectric, a gyrotropic medium with μ above or below 1, or a dispersive ferrite with loss.
device::Substance random_substance(ClusterDraws& draws, double frequency) {
  constexpr double kGigahertzPerUnit = 7.5;  // a is about 40 mm
  // A little above YIG's 6.7. Near a ferrite's resonance the index has no bound, and nor would the
  // cost of a mesh that resolves it.
  constexpr double kLargestIndex = 8;
  const int kind = draws.from_to(0, 3);
  while (true) {
    device::Substance substance{draws.between(2, 16)};
    if (draws.chance(0.3)) substance.loss_tangent = draws.between(0, 0.05);
    if (kind == 1 || kind == 2) {
      substance.mu = kind == 1 ? draws.between(2, 15) : draws.between(0.7, 1);
      substance.kappa = draws.between(-0.9, 0.9) * substance.mu;
    } else if (kind == 3) {
      const double sense = draws.chance(0.5) ? 1 : -1;
      substance.ferrite = {.bias_oe = sense * draws.between(300, 2500),
                           .saturation_gauss = draws.between(800, 1900),
                           .linewidth_oe = draws.between(20, 100),
                           .ghz_per_unit = kGigahertzPerUnit};
    }
    if (substance.at(frequency).index() <= kLargestIndex) return substance;
  }
}

/// Circles with their centres in the box. No gap is below a third of the larger radius beside it.
std::vector<device::Shape> random_circles(ClusterDraws& draws, const device::Box& box, int count) {
  std::vector<device::Shape> circles;
  while (std::ssize(circles) < count) {
    const double radius = draws.between(0.06, 0.3);
    const Vec2 centre = draws.point_in(box);
    const auto is_clear = [&](const device::Shape& other) {
      return other.distance(centre) - radius >= std::max(radius, other.reach()) / 3;
    };
    if (std::ranges::all_of(circles, is_clear))
      circles.push_back(device::Shape::circle(centre, radius));
  }
  return circles;
}

}  // namespace

RandomCluster random_cluster(int seed) {
  ClusterDraws draws(seed);
  RandomCluster cluster;
  device::Device& device = cluster.device;
  steady::Settings& settings = cluster.settings;
  const double frequency = draws.between(0.15, 1);
  settings.frequencies = {frequency};
  if (draws.chance(0.3)) device.background = draws.between(1.2, 2.5);

  const int rods = draws.from_to(3, 15);
  const int metals = draws.chance(0.3) ? draws.from_to(1, 2) : 0;
  // About one circle to a unit of area, as in a crystal.
  const double side = std::sqrt(rods + metals);
  const double stretch = draws.between(0.8, 1.25);
  const device::Box centres{{0, side * stretch}, {0, side / stretch}};
  device.box = centres.grown(draws.between(0.5, 1));
  for (auto& pair : device.sides) pair.fill(device::Boundary::kOpen);
  const std::vector<device::Shape> circles = random_circles(draws, centres, rods + metals);
  for (int i = 0; i < rods; ++i) {
    device.rods.push_back({circles[i], false, random_substance(draws, frequency)});
    device.sites.push_back(circles[i].centre);
  }
  device.metals.assign(circles.begin() + rods, circles.end());

  // Sources and probes keep this far from the sides, from circles and from the sources, except for
  // the probe that is put in a rod.
  constexpr double kClearance = 0.05;
  const auto free_point = [&] {
    while (true) {
      Vec2 r = draws.point_in(device.box.grown(-kClearance));
      const auto near_circle = [&](const device::Shape& c) { return c.distance(r) < kClearance; };
      const auto near_source = [&](const steady::Source& s) {
        return (s.at - r).norm() < kClearance;
      };
      if (std::ranges::none_of(circles, near_circle) &&
          std::ranges::none_of(settings.sources, near_source))
        return r;
    }
  };
  for (int left = draws.from_to(1, 2); left > 0; --left) {
    const double amplitude = draws.between(0.5, 2);
    settings.sources.push_back({free_point(), amplitude * phase(draws.between(0, kTwoPi))});
  }
  settings.probes = {free_point(), free_point(), free_point(), free_point()};
  if (seed % 2 == 0) {
    const device::Shape smaller = circles[0].transformed(0, draws.between(0, 0.9));
    settings.probes[0] = smaller.point(draws.between(0, kTwoPi));
  }
  return cluster;
}

}  // namespace gyrowave::fixtures

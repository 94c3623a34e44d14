#include "gyrowave/device/storage.hpp"

namespace gyrowave::device {
namespace {

/// Many shapes as flat arrays. Shape i has the corners from first_corner[i] up to, but not
/// including, first_corner[i + 1].
struct ShapeArrays {
  std::vector<Vec2> centres;
  std::vector<Vec2> radii;
  std::vector<double> angles;
  std::vector<Index> first_corner{0};
  std::vector<Vec2> corners;

  void add(const Shape& shape) {
    centres.push_back(shape.centre);
    radii.push_back(shape.radii);
    angles.push_back(shape.angle);
    corners.insert(corners.end(), shape.corners.begin(), shape.corners.end());
    first_corner.push_back(std::ssize(corners));
  }

  void write_to(io::File& file, const std::string& group) const {
    file.write(group + "/centre", centres, "a");
    file.write(group + "/radii", radii, "a");
    file.write(group + "/angle", angles, "radians");
    file.write(group + "/first_corner", first_corner, "1");
    file.write(group + "/corners", corners, "a");
  }
};

Index profile_number(const Rod& rod) {
  if (rod.smooth) return 0;
  return rod.shape.is_polygon() ? 2 : 1;
}

/// The sign of a ferrite's bias, or else of κ or the gyration.
Index sense_of_bias(const Substance& substance) {
  const double bias = substance.ferrite ? substance.ferrite->bias_oe : substance.kappa;
  if (bias == 0) return 0;
  return bias > 0 ? 1 : -1;
}

Index boundary_number(Boundary boundary) {
  if (boundary == Boundary::kMetal) return 0;
  return boundary == Boundary::kOpen ? 1 : 2;
}

}  // namespace

void write(io::File& file, const Device& device) {
  const Box& box = device.box;
  const std::array ends{box.x.low, box.x.high, box.y.low, box.y.high};
  const auto& [left_right, bottom_top] = device.sides;
  const std::array sides{boundary_number(left_right[0]), boundary_number(left_right[1]),
                         boundary_number(bottom_top[0]), boundary_number(bottom_top[1])};
  file.write("box", {2, 2}, ends.data(), "a");
  file.write("sides", {2, 2}, sides.data(), "1");
  file.write("absorber", std::vector{device.absorber.depth, device.absorber.strength}, "a, c/a");

  ShapeArrays rods;
  std::vector<Index> profiles;
  std::vector<double> permittivities;
  std::vector<Index> biases;
  profiles.reserve(device.rods.size());
  permittivities.reserve(device.rods.size());
  biases.reserve(device.rods.size());
  for (const Rod& rod : device.rods) {
    rods.add(rod.shape);
    profiles.push_back(profile_number(rod));
    permittivities.push_back(device.te ? rod.substance.mu * device.background
                                       : rod.substance.epsilon);
    biases.push_back(sense_of_bias(rod.substance));
  }
  rods.write_to(file, "rods");
  file.write("rods/profile", profiles, "1");
  file.write("rods/epsilon", permittivities, "1");
  file.write("rods/bias", biases, "1");

  ShapeArrays metals;
  for (const Shape& metal : device.metals) metals.add(metal);
  metals.write_to(file, "metal");
}

}  // namespace gyrowave::device

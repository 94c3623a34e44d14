#include <gtest/gtest.h>

#include "gyrowave/crystal/smoothing.hpp"
#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/crystal/symmetry.hpp"
#include "gyrowave/device/crystal_rod.hpp"

namespace gyrowave::crystal {
namespace {

/// A square lattice of ferrite rods of this shape, turned by this many degrees.
Crystal crystal_of_shape(const device::Shape& shape, double degrees = 0) {
  return {Lattice(),
          {device::to_crystal_rod(shape.transformed(degrees * kPi / 180, 1), {15, 14, 12.4})}};
}

device::Shape square_shape() {
  return device::Shape::polygon({{-0.2, -0.2}, {0.2, -0.2}, {0.2, 0.2}, {-0.2, 0.2}});
}
device::Shape ellipse_shape() { return {Vec2::Zero(), {0.3, 0.15}}; }

TEST(CrystalShapes, TheSymmetriesRespectTheOutline) {
  Crystal triangles = crystal_of_shape(
      {Vec2::Zero(), Vec2::Zero(), 0, {{0, 0.2}, {0.17321, -0.1}, {-0.17321, -0.1}}});
  triangles.lattice = Lattice::triangular();
  // A quarter turn exchanges these two, which are given in different ways.
  Crystal crossed = crystal_of_shape({{0.5, 0}, {0.2, 0.1}});
  crossed.rods.push_back(crystal_of_shape({{0, 0.5}, {0.1, 0.2}}, 180).rods[0]);
  for (const auto& [crystal, order, operations] : std::vector<std::tuple<Crystal, int, int>>{
           {crystal_of_shape(square_shape()), 4, 8},
           {crystal_of_shape(square_shape(), 45), 4, 8},
           {crystal_of_shape(square_shape(), 20), 4, 4},
           {crystal_of_shape(ellipse_shape()), 2, 4},
           {crystal_of_shape(ellipse_shape(), 45), 2, 4},
           {crystal_of_shape(ellipse_shape(), 20), 2, 2},
           {crystal_of_shape({Vec2::Zero(), {0.2, 0.2}}, 20), 4, 8},
           {triangles, 3, 6},
           {crossed, 4, 8}}) {
    EXPECT_EQ(find_rotation(crystal).order, order);
    EXPECT_EQ(std::ssize(space_group(crystal)), operations) << "with a rotation of order " << order;
  }
}

TEST(CrystalShapes, TheSamplesCoverTheirArea) {
  for (const auto& [shape, area] :
       {std::pair{square_shape(), 0.16}, std::pair{ellipse_shape(), kPi * 0.045}}) {
    const std::vector<Material> samples = crystal_of_shape(shape, 20).sample(100, 100, 0.006);
    double sum = 0;
    for (const Material& material : samples) sum += (material.epsilon - 1) / 14;
    EXPECT_NEAR(sum / 1e4, area, 2e-4);
  }
}

// Across a flat edge the smoothed tensor has no real off-diagonal part in the edge's own axes.
TEST(CrystalShapes, TheSmoothedTensorFollowsTheNormal) {
  const auto tensor_at = [](const Crystal& crystal, const Vec2& r) -> Mat2 {
    return SmoothedCrystal(crystal, Medium::kMagnetized, 0.01, 0.01, crystal.rods)
        .at(r)
        .tensor.real();
  };
  const Mat2 across_x =
      tensor_at(crystal_of_shape(device::Shape::circle(Vec2::Zero(), 0.2)), {0.2, 0});
  ASSERT_GT(std::abs(across_x(0, 0) - across_x(1, 1)), 0.01);
  const auto error = [&](const Crystal& crystal, const Vec2& r, double normal) {
    const Mat2 turn = device::rotation(normal);
    return (tensor_at(crystal, r) - turn * across_x * turn.transpose()).norm();
  };
  const double angle = kPi / 9;
  EXPECT_LT(
      error(crystal_of_shape(square_shape(), 20), device::rotation(angle) * Vec2(0.2, 0.1), angle),
      1e-10);
  const device::Shape ellipse = ellipse_shape().transformed(angle, 1);
  EXPECT_LT(error(crystal_of_shape(ellipse), ellipse.point(kPi / 4), angle + std::atan(2.0)),
            1e-10);
}

TEST(CrystalShapes, ARodKeepsItsShapeInADevice) {
  for (const device::Shape& shape :
       {square_shape(), ellipse_shape(), device::Shape::circle({0.1, 0}, 0.2)}) {
    const Rod rod = crystal_of_shape(shape, 20).rods[0];
    const device::Rod converted = device::to_device_rod(rod);
    const Vec2 r(0.21, 0.13);
    EXPECT_NEAR(converted.shape.distance(r), shape.transformed(kPi / 9, 1).distance(r), 1e-15);
    EXPECT_NEAR(rod.depth(r), -converted.shape.distance(r), 1e-15);
    EXPECT_EQ(rod.radius, converted.reach());
    EXPECT_EQ(converted.substance.kappa, 12.4);
  }
}

}  // namespace
}  // namespace gyrowave::crystal

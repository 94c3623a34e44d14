#include <gtest/gtest.h>

#include <algorithm>

#include "gyrowave/device/placement.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::device {
namespace {

Rod thin_rod(const Vec2& centre = Vec2::Zero(), double epsilon = 9) {
  return {Shape::circle(centre, 0.1), false, {epsilon}};
}

Region square_region(const Box& box, double epsilon = 9) {
  return {box.corners(), {}, {thin_rod(Vec2::Zero(), epsilon)}};
}

/// The 11 × 11 rods from (−5, −5) to (5, 5).
Plan filled_plan() {
  Plan plan{{{-5, 5}, {-5, 5}}};
  plan.regions = {square_region(plan.box)};
  return plan;
}

Device placed(const Plan& plan) { return place(plan, fixtures::silent()); }

std::string refusal_of(const Plan& plan) {
  return fixtures::error_of([&] { placed(plan); });
}

const Rod* rod_at(const Device& device, const Vec2& r, double within = 1e-12) {
  const auto found = std::ranges::find_if(
      device.rods, [&](const Rod& rod) { return (rod.shape.centre - r).norm() <= within; });
  return found == device.rods.end() ? nullptr : &*found;
}

TEST(DevicePlacement, RegionsAreClosedDespiteRounding) {
  Plan plan{{{-1, 9}, {-1, 9}}};
  plan.regions = {square_region({{0, 0.3}, {0, 0.7}})};
  plan.regions[0].scale = 0.1;
  for (const double angle : {0.0, kPi / 2, kPi, -kPi / 2}) {
    plan.regions[0].angle = angle;
    EXPECT_EQ(placed(plan).rods.size(), 4 * 8) << angle;
  }
  plan.regions = {square_region({{0, 7}, {2, 2}})};
  EXPECT_EQ(placed(plan).rods.size(), 8);
  plan.regions[0].outline = {{0, 0}, {4, 0}, {0, 4}};
  EXPECT_EQ(placed(plan).rods.size(), 5 + 4 + 3 + 2 + 1);
  plan.regions = {square_region({{-1e6, 1e6}, {-1e6, 0}})};
  EXPECT_EQ(placed(plan).rods.size(), 11 * 2);
}

TEST(DevicePlacement, ATurnedObliqueCrystalHasTheRodsThatAPlainSearchFinds) {
  Plan plan{{{-3, 4}, {-2, 3}}};
  const Rod ellipse{{{0.3, 0.2}, {0.2, 0.1}, 0.5}};
  const Region region{{{-4, -1}, {3, -3}, {0.5, 0}, {5, 2}, {-1, 4}},
                      {{0.2, 1}, {1.3, 0.9}},
                      {thin_rod(), ellipse},
                      {7.1, -4.3},
                      0.7,
                      0.8};
  plan.regions = {region};
  const Device device = placed(plan);
  std::size_t expected = 0;
  for (const Cell cell : region.lattice.cells_near(Vec2::Zero(), 18)) {
    for (const Rod& rod : region.rods) {
      const Vec2 r =
          region.origin + 0.8 * rotation(0.7) * (region.lattice.position(cell) + rod.shape.centre);
      if (!plan.box.contains(r) || distance_to_polygon(r, region.outline) > 0) continue;
      ++expected;
      const Rod* found = rod_at(device, r);
      ASSERT_NE(found, nullptr);
      EXPECT_LT((found->shape.radii - 0.8 * rod.shape.radii).norm(), 1e-15);
      EXPECT_DOUBLE_EQ(found->shape.angle, rod.shape.angle == 0 ? 0 : 1.2);
    }
  }
  EXPECT_GT(expected, 40);
  EXPECT_EQ(device.rods.size(), expected);
  // The filling continues the rods: each is a whole number of cells from one of its points.
  const Sites& filling = device.filling.value();
  const Vec2 cells = filling.lattice.fraction(device.rods.back().shape.centre - filling.points[1]);
  EXPECT_LT((cells - Cell::nearest(cells).vec()).norm(), 1e-12);
}

TEST(DevicePlacement, ALaterRegionReplacesTheRodsWithinIt) {
  Plan plan = filled_plan();
  plan.regions.push_back(square_region({{1, 5}, {-5, 5}}, 4));
  plan.regions[1].scale = 0.5;
  plan.regions.push_back({Box{{-5, -4}, {-5, -5}}.corners()});
  const Device device = placed(plan);
  EXPECT_EQ(device.rods.size(), 6 * 11 + 9 * 21 - 2);
  EXPECT_EQ(device.sites.size(), device.rods.size());
  EXPECT_EQ(rod_at(device, {0, 0})->substance.epsilon, 9);
  EXPECT_EQ(rod_at(device, {1, 0})->substance.epsilon, 4);
  EXPECT_EQ(rod_at(device, {-4, -5}), nullptr);
  EXPECT_DOUBLE_EQ(device.filling.value().lattice.area(), 0.25);

  plan.regions.push_back(square_region(plan.box));
  fixtures::Warnings warnings;
  EXPECT_EQ(place(plan, warnings).rods.size(), 121);
  EXPECT_TRUE(warnings.text.starts_with("device.region[0]: none of its rods")) << warnings.text;
}

TEST(DevicePlacement, RodsInMetalAndVacanciesAreLeftOutButKeepTheirSites) {
  Plan plan = filled_plan();
  plan.metals = {Shape::circle({0, 0}, 1), Shape::polygon(Box{{3, 9}, {3, 4}}.corners())};
  plan.vacancies = {{-3, -3}, {-2.02, 4.01}};
  plan.rods = {thin_rod({-3, -3}, 2), thin_rod({0.5, 0.5}), thin_rod({2.5, 0})};
  const Device device = placed(plan);
  EXPECT_EQ(device.rods.size(), 121 - 5 - 6 - 2 + 2);
  EXPECT_EQ(device.sites.size(), 121 + 1);
  EXPECT_EQ(rod_at(device, {-3, -3})->substance.epsilon, 2);
  EXPECT_EQ(rod_at(device, {-2, 4}), nullptr);
  EXPECT_EQ(device.rods.back().shape.centre, Vec2(2.5, 0));
}

TEST(DevicePlacement, DisorderHasItsStatedDistributionsAndDoesNotDependOnTheSize) {
  Plan plan{{{-15.5, 15.5}, {-15.5, 15.5}}};
  plan.regions = {{plan.box.corners(), {}, {{{{0, 0}, {0.2, 0.1}}}}}};
  plan.regions[0].disorder = {0.25, 0.1, 0.2, 0.3, 7};
  const Device device = placed(plan);
  ASSERT_EQ(device.sites.size(), 31 * 31);
  const auto count = static_cast<double>(device.rods.size());
  EXPECT_NEAR(count / (31 * 31), 0.75, 0.05);
  Eigen::Array3d mean_square = Eigen::Array3d::Zero();
  for (const Rod& rod : device.rods) {
    const Shape& shape = rod.shape;
    const Eigen::Array3d change((shape.centre - Cell::nearest(shape.centre).vec()).norm() / 0.1,
                                (shape.radii[0] / 0.2 - 1) / 0.2, shape.angle / 0.3);
    EXPECT_LE(change.abs().maxCoeff(), 1);
    mean_square += change.square() / count;
  }
  EXPECT_LT((mean_square - Eigen::Array3d(1.0 / 2, 1.0 / 3, 1.0 / 3)).abs().maxCoeff(), 0.04);

  plan.box = {{2.5, 6.5}, {-9.5, -4.5}};
  const Device part = placed(plan);
  ASSERT_FALSE(part.rods.empty());
  for (const Rod& rod : part.rods) {
    const Rod* same = rod_at(device, rod.shape.centre);
    ASSERT_NE(same, nullptr);
    EXPECT_EQ(same->shape.radii, rod.shape.radii);
  }
  plan.regions[0].disorder.seed = 8;
  EXPECT_EQ(rod_at(device, placed(plan).rods.at(0).shape.centre), nullptr);
}

TEST(DevicePlacement, EmptyRegionsStrayVacanciesAndAbsurdCountsAreRefused) {
  Plan plan = filled_plan();
  plan.vacancies = {{0, 0}, {1.3, 2}};
  EXPECT_EQ(refusal_of(plan),
            "device.vacancy[1].at: no rod of a region is at (1.3, 2); the nearest is at (1, 2)");
  for (const Region& empty : {square_region({{0.2, 0.8}, {-5, 5}}), square_region({{6, 9}, {0, 1}}),
                              Region{Box{{0.2, 0.8}, {-5, 5}}.corners()}}) {
    plan = filled_plan();
    plan.regions.push_back(empty);
    EXPECT_TRUE(refusal_of(plan).starts_with("device.region[1]: it is empty")) << refusal_of(plan);
  }
  plan.box = {{0, 1e6}, {0, 1e6}};
  plan.regions = {square_region(plan.box)};
  EXPECT_TRUE(refusal_of(plan).starts_with("device.region[0]: with it the device would have"));
}

TEST(DevicePlacement, APolygonMayBeClosedButMustBeSimple) {
  const std::vector<Vec2> clockwise{{0, 0}, {0, 2}, {1, 1}, {2, 2}, {2, 0}};
  EXPECT_EQ(simple_polygon({{0, 0}, {0, 2}, {0, 2}, {1, 1}, {2, 2}, {2, 0}, {0, 0}}, "key"),
            clockwise);
  const auto refusal = [](const std::vector<Vec2>& corners) {
    return fixtures::error_of([&] { simple_polygon(corners, "key"); });
  };
  EXPECT_TRUE(refusal({{0, 0}, {1, 1}, {1, 0}, {0, 1}}).starts_with("key: it crosses itself"));
  EXPECT_TRUE(refusal({{0, 0}, {0.1, 0.3}, {0.3, 0.9}}).starts_with("key: it has no area"));
  EXPECT_TRUE(refusal({{0, 0}, {1, 1}, {0, 0}}).starts_with("key: it needs three"));
  EXPECT_TRUE(refusal({}).starts_with("key: it needs three"));
}

}  // namespace
}  // namespace gyrowave::device

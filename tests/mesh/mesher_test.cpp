#include <gtest/gtest.h>

#include <Eigen/LU>

#include "gyrowave/core/random.hpp"
#include "gyrowave/mesh/delaunay.hpp"
#include "gyrowave/mesh/mesher.hpp"
#include "gyrowave/tiles/elements/basis.hpp"
#include "support/numbers.hpp"

namespace gyrowave::mesh {
namespace {

Scene unit_square(std::vector<Scene::Body> bodies) {
  return {device::Box{{0, 1}, {0, 1}}.corners(), std::move(bodies), {}, 1, {}, 2e-8};
}

/// The area of the background, and then of each body.
RealVector areas_of(const Scene& scene) {
  const Mesh mesh = make_mesh(scene);
  const tiles::Basis& rule = tiles::Basis::of_degree(8);
  RealVector areas = RealVector::Zero(std::ssize(scene.bodies) + 1);
  for (const Triangle& triangle : mesh.triangles) {
    const TriangleMap map(mesh, triangle);
    for (Index i = 0; i < rule.weights.size(); ++i)
      areas[triangle.body + 1] +=
          rule.weights[i] * std::abs(map(rule.points[i]).jacobian.determinant());
  }
  return areas;
}

TEST(Mesh, ATriangulationKeepsItsWallsAndFillsItsOutline) {
  for (int seed = 0; seed < 20; ++seed) {
    // Points of a grid are often in line, and on one circle.
    std::vector<Vec2> points{{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0.5, 1.1}, {8.5, 7.3}};
    for (Index i = 0; i < 64; ++i) {
      if (hashed_uniform({seed, i}) < 0.6) points.push_back(Cell{1 + i % 8, 1 + i / 8}.vec());
    }
    const std::vector<Triple> triangles =
        triangulate(points, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, {{4, 5}});
    EXPECT_EQ(triangles.size(), 2 * points.size() - 6);
    double area = 0;
    int on_wall = 0;
    for (const Triple& corners : triangles) {
      const double part =
          device::signed_area({points[corners[0]], points[corners[1]], points[corners[2]]});
      EXPECT_GT(part, 0);
      area += part;
      on_wall += static_cast<int>(std::ranges::count(corners, 4) * std::ranges::count(corners, 5));
    }
    EXPECT_NEAR(area, 81, 1e-12);
    EXPECT_EQ(on_wall, 2);
  }
}

TEST(Mesh, BodiesThatTouchOrNearlyTouchKeepTheirAreas) {
  for (const double gap : {0.1, 1e-3, 1e-6, 1e-9, 0.0}) {
    // Two discs side by side, one within the first, and an ellipse on the bottom side.
    const RealVector areas = areas_of(unit_square({{Shape::circle({0.25, 0.7}, 0.25)},
                                                   {Shape::circle({0.65 + gap, 0.7}, 0.15)},
                                                   {Shape::circle({0.25, 0.85 - gap}, 0.1)},
                                                   {Shape{{0.5, 0.05 + gap}, {0.4, 0.05}}}}));
    const RealVector expected = kPi * Eigen::Vector4d(0.25 * 0.25 - 0.01, 0.15 * 0.15, 0.01, 0.02);
    EXPECT_LT((areas.tail(4) - expected).norm(), 1e-8) << gap;
    EXPECT_NEAR(areas.sum(), 1, 1e-8) << gap;
  }
}

TEST(Mesh, ALaterBodyCoversAnEarlierOneAndMetalIsLeftOut) {
  const Shape left_half = Shape::polygon(device::Box{{-1, 0.5}, {-1, 2}}.corners());
  const RealVector areas = areas_of(unit_square(
      {{Shape::circle({0.5, 0.5}, 0.3)}, {Shape::circle({1, 1}, 0.2)}, {left_half, 0, true}}));
  EXPECT_NEAR(areas[1], kPi * 0.09 / 2, 1e-10);
  EXPECT_NEAR(areas[2], kPi * 0.04 / 4, 1e-10);
  EXPECT_NEAR(areas.sum(), 0.5, 1e-10);
}

TEST(Mesh, APointIsFoundInItsCurvedTriangle) {
  Scene scene = unit_square({{Shape{{0.5, 0.4}, {0.35, 0.1}, 0.4}, 20}});
  scene.foci = {{{0, 0}, 1e-4}};
  const Mesh mesh = make_mesh(scene);
  EXPECT_LT(mesh.triangles.size(), 200);
  const Locator locator(mesh);
  for (const Complex z : Vector(fixtures::random_matrix(1, 300, 1))) {
    const Vec2 r(z.real() + 0.5, z.imag() + 0.5);
    const Locator::Place place = locator(r).value();
    EXPECT_LT((locator.map(place.triangle)(place.reference).at - r).norm(), 1e-11);
    EXPECT_EQ(mesh.triangles[place.triangle].body, scene.body_at(r));
  }
}

}  // namespace
}  // namespace gyrowave::mesh

#include <gtest/gtest.h>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/mesh/mesher.hpp"
#include "gyrowave/tiles/responses.hpp"
#include "gyrowave/tiles/round/bessel.hpp"
#include "gyrowave/tiles/round/round_tile.hpp"
#include "support/devices.hpp"
#include "support/numbers.hpp"

namespace gyrowave::tiles {
namespace {

using namespace fixtures;
using device::Boundary;

struct Cut {
  Cut(device::Device given, double frequency)
      : device(std::move(given)),
        palette(device),
        resolution(palette.resolution({frequency}, 1e-3)),
        layout(device,
               Features(device, palette, extent_of(device, {}, resolution.background.high),
                        resolution, {}, {}),
               resolution, {}) {}

  mesh::Mesh mesh(const Kind& kind) const {
    return mesh::make_mesh(scene_of(kind, resolution, layout.snap));
  }

  device::Device device;
  Palette palette;
  Resolution resolution;
  Layout layout;
};

Cut one_cell(const device::Substance& substance = kYig) {
  return {square_crystal({{-0.5, 0.5}, {-0.5, 0.5}}, {}, Boundary::kMetal, substance), 0.6};
}

TEST(Tiles, BesselFunctionsMatchTheLibrarysAndTheirWronskian) {
  for (const double x : {1e-3, 0.4, 3.9, kLargestBesselArgument}) {
    const Vector j = bessel_j(x, 22);
    const Vector y = bessel_y(x, 22);
    for (const int m : {0, 1, 7, 21}) {
      EXPECT_LT(std::abs(j[m] / jn(m, x) - 1.0), 1e-11) << x << " " << m;
      EXPECT_LT(std::abs(y[m] / yn(m, x) - 1.0), 1e-11) << x << " " << m;
    }
    const Complex z = x * phase(-0.3);
    const Vector a = bessel_j(z, 9);
    const Vector b = bessel_y(z, 9);
    EXPECT_LT(std::abs((a[8] * b[7] - a[7] * b[8]) * kPi * z / 2.0 - 1.0), 1e-10) << x;
  }
}

TEST(Tiles, AnEdgesModesOnAPartOfItAreThoseOfThePart) {
  const Basis& basis = Basis::of_degree(9);
  const RealMatrix on_part = basis.modes_on_part(0.8, 0.1);
  for (const double t : {0.2, 0.55}) {
    const RealVector rebuilt = (1 - t) * basis.modes_at(0.8) + t * basis.modes_at(0.1) +
                               on_part.transpose() * basis.modes_at(t);
    EXPECT_LT(distance(rebuilt, basis.modes_at(std::lerp(0.8, 0.1, t))), 1e-14);
  }
}

TEST(Tiles, ACrystalOfAnySizeOrAngleHasFewKinds) {
  EXPECT_EQ(
      Cut(square_crystal({{-0.5, 19.5}, {-0.5, 9.5}}, {{0, 19}, {0, 9}}, Boundary::kMetal), 0.55)
          .layout.kinds.size(),
      1);
  device::Device turned =
      square_crystal({{-15, 15}, {-15, 15}}, {{-9, 9}, {-9, 9}}, Boundary::kMetal);
  const Mat2 shear = device::rotation(0.3) * Lattice::triangular().vectors();
  turned.filling = device::Sites{Lattice(shear.col(0), shear.col(1)), {Vec2::Zero()}};
  for (std::size_t i = 0; i < turned.rods.size(); ++i)
    turned.rods[i].shape.centre = turned.sites[i] = (shear * turned.sites[i]).eval();
  const Cut cut(turned, 0.55);
  EXPECT_EQ(
      std::ranges::count_if(cut.layout.kinds, [](const Kind& kind) { return !kind.rods.empty(); }),
      1);
}

TEST(Tiles, TangledDevicesAreMeshedWithoutGapsOrFolds) {
  for (int seed = 0; seed < 60; ++seed) {
    const Cut cut(tangled_device(seed), 0.4);
    for (const Kind& kind : cut.layout.kinds) {
      if (kind.is_outside() || !kind.metals.empty()) continue;
      const mesh::Mesh mesh = cut.mesh(kind);
      const Basis& rule = Basis::of_degree(4);
      double area = 0;
      for (const mesh::Triangle& triangle : mesh.triangles) {
        const mesh::TriangleMap map(mesh, triangle);
        for (Index i = 0; i < rule.weights.size(); ++i) {
          const Mat2 jacobian = map(rule.points[i]).jacobian;
          area += rule.weights[i] * std::abs(device::cross(jacobian.col(0), jacobian.col(1)));
        }
      }
      EXPECT_NEAR(area, device::signed_area(kind.outline), 1e-6) << seed;
    }
  }
}

TEST(Tiles, CylindricalWavesAndTheMeshGiveASmoothFieldTheSameEnergy) {
  device::Substance lossy = kYig;
  lossy.loss_tangent = 0.02;
  const Cut cut = one_cell(lossy);
  const Kind& kind = cut.layout.kinds.at(0);
  ASSERT_TRUE(is_round(kind));
  const Medium medium(cut.palette, 0.45, 0.03);
  const mesh::Mesh mesh = cut.mesh(kind);
  KeptInterior none;
  // The field on the outline is 1, x and y; those have no kink that only polynomials could follow.
  Matrix fields = Matrix::Zero(40, 3);
  for (Index i = 0; i < 4; ++i) fields.row(i) << 1, kind.outline[i][0], kind.outline[i][1];
  Elements elements(kind, mesh, 10);
  const Matrix by_mesh = fields.transpose() * Condensed(elements, medium, none).matrix() * fields;
  const Matrix by_waves = fields.transpose() * round_tile_matrix(kind, medium, 10).value() * fields;
  EXPECT_LT(relative_error(by_waves, by_mesh), 1e-3);
  EXPECT_GT(std::abs(by_mesh(1, 2) - by_mesh(2, 1)), 0.01) << "the bias must show";
}

TEST(Tiles, AnInterpolantFollowsATileThroughItsResonance) {
  const Cut cut = one_cell();
  const mesh::Mesh mesh = cut.mesh(cut.layout.kinds.at(0));
  Elements elements(cut.layout.kinds[0], mesh, 6);
  const auto sample = [&](double frequency) {
    KeptInterior none;
    const Medium medium(cut.palette, frequency, 0);
    const Condensed tile(elements, medium, none);
    return Interpolant::Sample{tile.matrix(), tile.log_determinant()};
  };
  const Interpolant interpolant({0.56, 0.6}, 10, sample);
  for (const double frequency : {0.5601, 0.577, 0.583})
    EXPECT_LT(distance(interpolant.at(frequency, 1e-6).value(), sample(frequency).matrix), 1e-8)
        << frequency;
  EXPECT_FALSE(interpolant.at(0.5797, 1e-6));
  EXPECT_FALSE(Interpolant({0.2, 0.9}, 6, sample).at(0.45, 1e-6));
}

}  // namespace
}  // namespace gyrowave::tiles

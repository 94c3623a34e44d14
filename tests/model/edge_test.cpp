#include "gyrowave/model/edge.hpp"
#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/lattice/census.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::model {

namespace {

using namespace fixtures;

/// Graphene with nearest-neighbour hoppings. The second atom is listed outside the home cell.
LatticeModel honeycomb() {
  const Lattice lattice = Lattice::triangular();
  LatticeModel model{lattice,
                     {lattice.position(Vec2(1, 1) / 3), lattice.position(Vec2(2, -1) / 3)},
                     {},
                     {},
                     {true}};
  model.rods = model.centres;
  model.hoppings = hopping_pattern(lattice, model.centres, 0.6);
  model.hoppings[{}].diagonal().setZero();
  return model;
}

TEST(Model, OnlyAZigzagEdgeHasGraphenesFlatBand) {
  const LatticeModel model = honeycomb();
  const auto zero_modes = [&](Cell direction, double kx) {
    const LatticeModel turned = EdgeFrame(model.lattice, model.rods, direction).convert(model);
    return strip::solve_modes(strip::Geometry(turned, 40, {}), kx, Interval{-1e-4, 1e-4}).size();
  };
  EXPECT_EQ(zero_modes(zigzag_direction(model.lattice), 3.0), 2U);
  EXPECT_EQ(zero_modes(zigzag_direction(model.lattice), 1.0), 0U);
  EXPECT_EQ(zero_modes(armchair_direction(model.lattice), 3.0), 0U);
  EXPECT_EQ(zero_modes(armchair_direction(model.lattice), 1.0), 0U);
  EXPECT_THROW(armchair_direction(Lattice()), InputError);
}

TEST(Model, AnotherEdgeKeepsTheBandsAndTheFields) {
  const LatticeModel model = random_model(2, 3, 1.5, true);
  const wannier::Functions functions = gaussian_functions(model, 0.25);
  for (const Cell direction : {Cell{1, 1}, {-1, 2}, {0, -1}}) {
    const EdgeFrame frame(model.lattice, model.rods, direction);
    const LatticeModel turned = frame.convert(model);
    const Vec2 q(0.7, -1.3);
    const auto bands = [&](const LatticeModel& m) {
      return eigenvalues_hermitian(
          bloch_matrix(m.hoppings, m.lattice.vectors().transpose() * q / kTwoPi));
    };
    EXPECT_LT(distance(bands(turned), bands(model)), 1e-12);
    const wannier::Functions moved = frame.convert(model, functions);
    for (Index p = 0; p < 3; ++p)
      EXPECT_NEAR(moved.at(p, turned.lattice.fraction(turned.centres[p] + Vec2(0.25, 0))).real(),
                  std::exp(-0.5), 1e-3);
  }
}

}  // namespace

}  // namespace gyrowave::model

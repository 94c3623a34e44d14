#include <gtest/gtest.h>

#include "gyrowave/model/bulk.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::zone {
namespace {

using namespace fixtures;

Survey survey_of(const model::LatticeModel& model, Index mesh) {
  return survey_zone(world(), model::BulkSolver(model), mesh, model.orbitals(), silent());
}

/// The model with N(k) shifted in k, so that no band edge or Dirac point lies on a mesh point.
model::LatticeModel moved(model::LatticeModel model, const Vec2& shift) {
  for (auto& [cell, block] : model.hoppings) block *= phase(kTwoPi * shift.dot(cell.vec()));
  return model;
}

TEST(ZoneParallel, ChernNumberChangesWhereTheoryPutsIt) {
  const Vec2 shift(0.0317, 0.0211);
  const int inside = survey_of(chern_insulator(1), 12).chern()[0].value();
  EXPECT_EQ(std::abs(inside), 1);
  // A mass of 0.004 puts half a flux quantum within a hundredth of a plaquette.
  for (const auto& [mass, expected] :
       {std::pair{1.996, inside}, {2.004, 0}, {0.004, inside}, {-0.004, -inside}, {-2.004, 0}}) {
    const Survey survey = survey_of(moved(chern_insulator(mass), shift), 3);
    EXPECT_EQ(survey.chern(), (std::vector<std::optional<int>>{expected, -expected})) << mass;
    EXPECT_GT(survey.added_points, 0);
    EXPECT_NEAR(survey.curvature.row(0).mean() * kTwoPi, expected, 1e-9);
  }
}

TEST(ZoneParallel, FindsGapEdgesBetweenMeshPoints) {
  const Survey survey = survey_of(moved(chern_insulator(1.5), {0.0317, 0.0211}), 12);
  ASSERT_EQ(survey.gaps.size(), 1U);
  EXPECT_NEAR(survey.gaps[0].range.low, std::sqrt(7.5) / kTwoPi, 1e-9);
  EXPECT_NEAR(survey.gaps[0].range.high, std::sqrt(8.5) / kTwoPi, 1e-9);
}

TEST(ZoneParallel, BandsThatTouchBetweenMeshPointsFormAGroup) {
  const Survey survey = survey_of(moved(chern_insulator(2), {0.0317, 0.0211}), 12);
  EXPECT_TRUE(survey.gaps.empty());
  ASSERT_EQ(survey.groups.size(), 1U);
  EXPECT_EQ(survey.groups[0].chern, 0);
  EXPECT_EQ(survey.chern(), (std::vector<std::optional<int>>(2)));
}

TEST(Zone, ChernNumberDoesNotDependOnTheOrderOfTheLatticeVectors) {
  const model::LatticeModel plain = chern_insulator(1);
  model::LatticeModel swapped{Lattice({0, 1}, {1, 0}), plain.centres, plain.rods, {}};
  for (const auto& [cell, block] : plain.hoppings) swapped.hoppings[{cell.n, cell.m}] = block;
  EXPECT_EQ(survey_of(swapped, 12).chern(), survey_of(plain, 12).chern());
}

TEST(Zone, PathFollowsTheLattice) {
  const Path square = symmetry_path(Lattice(), 30);
  EXPECT_EQ(square.labels, "Γ X M Γ");
  EXPECT_NEAR(square.distance.back(), kPi * (2 + std::sqrt(2)), 1e-12);
  const Path triangular = symmetry_path(Lattice::triangular(), 30);
  EXPECT_EQ(triangular.labels, "Γ M K Γ");
  EXPECT_NEAR(triangular.distance.back(), kTwoPi * (1 + 1 / std::sqrt(3)), 1e-12);
}

}  // namespace
}  // namespace gyrowave::zone

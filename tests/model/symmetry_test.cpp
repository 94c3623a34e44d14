#include <gtest/gtest.h>

#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/orbital_choice.hpp"
#include "gyrowave/strip/lattice/census.hpp"
#include "support/fixtures.hpp"
#include "support/random_crystal.hpp"

namespace gyrowave::model {

namespace {

using namespace fixtures;

Settings automatic() {
  Settings settings;
  settings.choose_orbitals = true;
  return settings;
}

Model coarse_model(const crystal::Crystal& crystal, Reporter& reporter,
                   Settings settings = automatic()) {
  bands::SolverCache solvers(self(), crystal, 7, reporter);
  settings.mesh = 12;
  return build(self(), solvers, settings, reporter);
}

/// The largest change of the model's bands under any symmetry of the crystal.
double asymmetry(const crystal::Crystal& crystal, const Model& model) {
  const BulkSolver bulk(model.lattice_model);
  const Vec2 k(0.31, 0.12);
  double largest = 0;
  for (const crystal::Operation& g : crystal::space_group(crystal)) {
    const Vec2 image = g.moved_wave_vector(crystal.lattice, k);
    largest = std::max(largest, distance(bulk.eigenvalues(image), bulk.eigenvalues(k)));
  }
  return largest;
}

void expect_no_chirality(const Model& model) {
  for (const auto& [cell, block] : model.lattice_model.hoppings)
    EXPECT_TRUE(block.imag().isZero(1e-14));
  for (const zone::BandGroup& group : model.certificate.survey.groups) EXPECT_EQ(group.chern, 0);
}

/// The frequencies of all modes of a strip or, given a side, of those on that wall.
RealVector strip_frequencies(const Model& model, double kx, Cut cut,
                             std::optional<strip::Side> side = {}) {
  std::vector<double> found;
  for (const strip::Mode& mode :
       strip::solve_modes(strip::Geometry(model.lattice_model, 10, cut), kx, {})) {
    if (mode.side == side.value_or(mode.side)) found.push_back(mode.frequency);
  }
  return Eigen::Map<RealVector>(found.data(), std::ssize(found));
}

TEST(ModelSymmetry, WithoutABiasBandsTouchAndEveryWallHasTheSameModesBothWays) {
  crystal::Crystal crystal = paper_crystal();
  crystal.rods[0].material.kappa = 0;
  const Model model = coarse_model(crystal, silent());
  expect_no_chirality(model);
  EXPECT_LT(asymmetry(crystal, model), 1e-11);
  const RealVector at_m = BulkSolver(model.lattice_model).frequencies({0.5, 0.5});
  EXPECT_NEAR(at_m[1], at_m[2], 1e-12);

  // One wall keeps the orbitals beyond its last rods, and the other does not.
  const RealVector uneven = strip_frequencies(model, 2.8, {0.6, 0});
  EXPECT_LT(distance(strip_frequencies(model, -2.8, {0.6, 0}), uneven), 1e-11);
  EXPECT_LT(distance(strip_frequencies(model, 2.8, {0, 0.6}), uneven), 1e-11);
}

TEST(ModelStable, EveryModeOfAWallHasItsMirrorImageOnTheOther) {
  Index compared = 0;
  for (int i = 0; i < 24; ++i) {
    const double kx = 0.05 + 0.26 * i;
    const RealVector top = strip_frequencies(stable_model(), kx, {}, strip::Side::kTop);
    const RealVector bottom = strip_frequencies(stable_model(), -kx, {}, strip::Side::kBottom);
    ASSERT_EQ(bottom.size(), top.size()) << kx;
    if (top.size() > 0) {
      EXPECT_LT(distance(bottom, top), 1e-11) << kx;
    }
    compared += top.size();
  }
  EXPECT_GT(compared, 24);
}

TEST(ModelSymmetry, AMirrorWithTimeReversalMakesOppositeWallsAlike) {
  // Two unequal rods in a row: there is no rotation, and the mirror y → −y needs time reversal.
  crystal::Crystal crystal = quick_crystal(Lattice({1.2, 0}, {0, 1}));
  crystal.rods.push_back({{0.45, 0}, 0.15, {4, 2, 1}});
  ASSERT_EQ(crystal::space_group(crystal).size(), 2U);
  Settings settings;
  settings.orbitals = 3;
  const Model model = coarse_model(crystal, silent(), settings);
  EXPECT_LT(asymmetry(crystal, model), 1e-11);
  EXPECT_LT(
      distance(strip_frequencies(model, 1.3, {0.6, 0}), strip_frequencies(model, -1.3, {0, 0.6})),
      1e-11);
}

TEST(ModelSymmetry, ADiracConeAndFoldedBandsStayClosed) {
  // Opposite biases on a honeycomb's two sites: inversion with time reversal keeps the cones.
  const crystal::Crystal opposite{
      Lattice::triangular(),
      {{{0, 0}, 0.2, {9, 2, 1}}, {{0, 1 / std::sqrt(3.0)}, 0.2, {9, 2, -1}}}};
  const Model cones = coarse_model(opposite, silent());
  const RealVector at_k = BulkSolver(cones.lattice_model).frequencies({2.0 / 3, 1.0 / 3});
  EXPECT_NEAR(at_k[0], at_k[1], 1e-12);
  EXPECT_LT(asymmetry(opposite, cones), 1e-11);

  crystal::Crystal doubled{Lattice({2, 0}, {0, 1}), {{{0, 0}, 0.25, {9}}, {{1, 0}, 0.25, {9}}}};
  Settings settings = automatic();
  settings.kept = 2;
  const RealVector folded =
      BulkSolver(coarse_model(doubled, silent(), settings).lattice_model).frequencies({0.5, 0.13});
  for (Index n = 0; n + 1 < folded.size(); n += 2) EXPECT_NEAR(folded[n], folded[n + 1], 1e-12);
}

TEST(ModelSymmetry, ThePerturbativeModelKeepsItToo) {
  crystal::Crystal crystal = paper_crystal();
  crystal.rods[0].material = {15, 3, 0};
  Settings settings;
  settings.method = Method::kPerturbative;
  settings.reach = 1;
  const Model model = coarse_model(crystal, silent(), settings);
  expect_no_chirality(model);
  EXPECT_LT(asymmetry(crystal, model), 1e-4);
}

TEST(ModelSymmetry, OrbitalsThatLackItGetAWarningAndStillKeepTimeReversal) {
  crystal::Crystal crystal = quick_crystal();
  crystal.rods[0].material.kappa = 0;
  Settings settings;
  settings.trials = {{Vec2::Zero(), 0, 0, 0.2}, {Vec2::Zero(), 1, 0, 0.2}};
  settings.orbitals = 2;
  settings.kept = 1;
  Warnings warnings;
  expect_no_chirality(coarse_model(crystal, warnings, settings));
  EXPECT_NE(warnings.text.find("8 of the crystal's 16 symmetries"), std::string::npos);
}

TEST(ModelSymmetry, SeededCrystalsWithoutABiasHaveNoChernNumber) {
  for (const int seed : {4, 9, 14}) {
    crystal::Crystal crystal = random_one_rod_crystal(seed);
    crystal.rods[0].material.kappa = 0;
    const Model model = coarse_model(crystal, silent());
    expect_no_chirality(model);
    EXPECT_LT(asymmetry(crystal, model), 1e-11) << seed;
    for (const zone::BandGroup& group : model.certificate.crystal_survey.groups)
      EXPECT_EQ(group.chern.value_or(0), 0) << seed;
  }
}

TEST(Model, AHighGapNamedByItsFrequencyHasItsThreeOneWayModes) {
  // The crystal of Skirlo, Lu and Soljačić (2014). The usual trial orbitals, on the rods, voids and
  // bonds, do not span its bands, so the model has to find others.
  const crystal::Crystal crystal{
      {}, {{Vec2::Zero(), 0.105, {15, 0.8419, -0.4054}, crystal::Profile::kCylinder}}};
  bands::SolverCache solvers(self(), crystal, 11, silent());
  EXPECT_TRUE(error_of([&] {
                bands_around_gap_at(solvers, 0.6, 12);
              }).starts_with("model.gap: the crystal has no gap"));
  Settings settings = automatic();
  settings.mesh = 12;
  settings.gap = 1.09;
  const Model model = build(self(), solvers, settings, silent());
  EXPECT_EQ(model.kept, 6);
  const auto& gaps = model.certificate.survey.gaps;
  const auto gap = std::ranges::find(gaps, 5, &zone::Gap::above);
  ASSERT_NE(gap, gaps.end());
  EXPECT_NEAR(gap->range.low, 1.069, 0.01);  // loose, since the plane-wave cutoff is low
  EXPECT_NEAR(gap->range.high, 1.108, 0.01);
  EXPECT_EQ(model.certificate.survey.gap_chern(5), 3);
  EXPECT_TRUE(
      strip::count_chiral_modes(self(), model.lattice_model, {}, {5, gap->range, 3}).agrees());
}

}  // namespace

}  // namespace gyrowave::model

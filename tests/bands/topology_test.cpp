#include <gtest/gtest.h>

#include <algorithm>

#include "gyrowave/bands/bands.hpp"
#include "gyrowave/bands/rotation.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/bulk.hpp"
#include "zone/imported_models.hpp"

namespace gyrowave::bands {
namespace {

/// Graphene with the hopping −1 and the on-site energies ±mass. `haldane` is an imaginary hopping
/// between second neighbours. `lattice` is any basis of the standard triangular lattice.
model::LatticeModel gapped_graphene(double mass, double haldane = 0,
                                    const Lattice& lattice = Lattice::triangular()) {
  using zone::trial::pauli;
  model::LatticeModel graphene = zone::trial::empty_model(2);
  graphene.lattice = lattice;
  graphene.centres = graphene.rods = {Vec2::Zero(), Lattice::triangular().position(Vec2(1, 1) / 3)};
  const auto add = [&](Cell cell, const Matrix& block) {
    zone::trial::add_term(
        graphene, Cell::nearest(lattice.fraction(Lattice::triangular().position(cell))), block);
  };
  add({}, pauli(0, 0, mass / 2));
  for (const Cell cell : {Cell{}, Cell{-1, 0}, Cell{0, -1}})
    add(cell, (Matrix(2, 2) << 0, -1, 0, 0).finished());
  for (const Cell cell : {Cell{1, 0}, Cell{-1, 1}, Cell{0, -1}})
    add(cell, kI * pauli(0, 0, haldane));
  return graphene;
}

Bands topology_of(const model::LatticeModel& model, Settings settings) {
  settings.path_points = 1;
  return tabulate(fixtures::world(), model::BulkSolver(zone::trial::imported(model)), settings,
                  fixtures::silent());
}

Bands topology_of(const crystal::Crystal& crystal, Settings settings, double cutoff) {
  settings.path_points = 1;
  SolverCache solvers(fixtures::world(), crystal, cutoff, fixtures::silent());
  return compute(fixtures::world(), solvers, settings, fixtures::silent());
}

Settings asking_for(std::vector<BandSet> wilson, std::vector<BandSet> valleys, Index mesh = 12) {
  Settings settings;
  settings.mesh = mesh;
  settings.wilson_bands = std::move(wilson);
  settings.valley_bands = std::move(valleys);
  return settings;
}

Settings asking_for_rotation(Index count, const std::optional<Vec2>& centre = {}) {
  Settings settings;
  settings.count = count;
  settings.mesh = 0;
  settings.rotation_eigenvalues = true;
  settings.rotation_centre = centre;
  return settings;
}

using LevelIndices = std::vector<std::vector<int>>;

LevelIndices indices_at(const Bands& bands, const std::string& name) {
  LevelIndices indices;
  for (const SymmetryPoint& point : bands.rotation.value().points) {
    if (point.name != name) continue;
    for (const Level& level : point.levels) indices.push_back(level.m);
  }
  return indices;
}

crystal::Rod silicon_rod(const Vec2& centre, double radius) {
  return {centre, radius, {11.7, 1, 0}, crystal::Profile::kCylinder};
}

crystal::Crystal ring_of_six(double a_over_r) {
  crystal::Crystal ring{Lattice::triangular(), {}};
  for (int i = 0; i < 6; ++i) {
    const Complex centre = phase(kTwoPi * i / 6) / a_over_r;
    ring.rods.push_back(silicon_rod({centre.real(), centre.imag()}, 1 / (3 * a_over_r)));
  }
  return ring;
}

template <class Action>
void expect_input_error(const std::string& part, const Action& action) {
  try {
    action();
    ADD_FAILURE() << "not refused: " << part;
  } catch (const InputError& error) {
    EXPECT_NE(std::string(error.what()).find(part), std::string::npos) << error.what();
  }
}

TEST(BandsTopologyParallel, ANarrowGapHasValleyChernNumbersOfOneHalf) {
  for (const Index mesh : {12, 13}) {  // with K on the mesh, and between its points
    const Bands bands =
        topology_of(gapped_graphene(1e-4), asking_for({}, {{1, 1}, {2, 2}, {1, 2}}, mesh));
    const auto [at_k, at_k_prime] = bands.valleys.at(0).chern;
    EXPECT_NEAR(std::abs(at_k), 0.5, 1e-4);
    EXPECT_NEAR(at_k_prime, -at_k, 1e-12);
    EXPECT_NEAR(bands.valleys.at(1).chern[0], -at_k, 1e-6);
    EXPECT_NEAR(bands.valleys.at(2).chern[0], 0, 1e-9);
  }
}

// For H = d·σ, the lower band's flux by docs/conventions.md (3) has the density
// −d·(∂ₓd × ∂ᵧd)/2|d|³. Here d = (Re f, −Im f, mass), where f sums the three hoppings.
TEST(BandsTopology, AValleyChernNumberIsTheIntegralOfTheCurvature) {
  constexpr double kMass = 0.6;
  constexpr int kSamples = 120;
  const Lattice lattice = Lattice::triangular();
  const Vec2 valley = lattice.zone_corners().front();
  const auto distance = [&](const Vec2& k) { return lattice.wave_vector(lattice.fold(k)).norm(); };
  double flux = 0;
  for (const Vec2& k : zone::Mesh{kSamples, 0.5}.points()) {
    if (distance(k - valley) > distance(k + valley)) continue;
    Complex f, fx, fy;
    for (const Vec2& fraction : {Vec2(1, 1), Vec2(-2, 1), Vec2(1, -2)}) {
      const Vec2 bond = lattice.position(fraction / 3);
      const Complex term = -phase(lattice.wave_vector(k).dot(bond));
      f += term;
      fx += kI * bond[0] * term;
      fy += kI * bond[1] * term;
    }
    flux += kMass * (std::conj(fx) * fy).imag() / (2 * std::pow(std::norm(f) + kMass * kMass, 1.5));
  }
  const double expected = flux * kTwoPi / lattice.area() / (kSamples * kSamples);
  const Vec2 a1 = lattice.vectors().col(0);
  const Vec2 a2 = lattice.vectors().col(1);
  for (const Lattice& basis : {lattice, Lattice(a2, a1), Lattice(a1, a2 + 2 * a1)}) {
    for (const double sign : {1.0, -1.0}) {
      const Bands bands =
          topology_of(gapped_graphene(sign * kMass, 0, basis), asking_for({}, {{1, 1}}));
      EXPECT_NEAR(bands.valleys.at(0).chern[0], sign * expected, 3e-4);
    }
  }
}

TEST(BandsTopologyParallel, HaldanesValleysShareTheChernNumberAndItsLoopsWindByIt) {
  const Bands bands = topology_of(gapped_graphene(0, 0.1), asking_for({{2, 2}, {1, 2}}, {{2, 2}}));
  const int chern = bands.survey.value().chern()[1].value();
  EXPECT_EQ(std::abs(chern), 1);
  for (const double share : bands.valleys.at(0).chern) EXPECT_NEAR(share, chern / 2.0, 1e-6);
  EXPECT_EQ(bands.wilson_sets.at(0).loops.chern.front(), chern);
  EXPECT_EQ(bands.wilson_sets.at(0).loops.centres.rows(), 1);

  // All the bands together have the orbitals themselves as Wannier functions.
  const zone::WilsonLoops& both = bands.wilson_sets.at(1).loops;
  EXPECT_EQ(both.chern.front(), 0);
  EXPECT_LT(both.centres.row(0).cwiseAbs().maxCoeff(), 1e-6);
  EXPECT_LT((both.centres.row(1).array() - 1.0 / 3).abs().maxCoeff(), 1e-6);
}

TEST(BandsTopology, TheLoopsFollowCentresThatWindInOppositeSenses) {
  using zone::trial::two_bands;
  const Bands bands = topology_of(zone::trial::side_by_side(two_bands(1.9), two_bands(-1.9)),
                                  asking_for({{1, 2}}, {}));
  const zone::WilsonLoops& loops = bands.wilson_sets.at(0).loops;
  EXPECT_EQ(loops.chern.front(), 0);
  std::vector<double> centres(loops.centres.data(), loops.centres.data() + loops.centres.size());
  std::ranges::sort(centres);
  EXPECT_GT(centres.back() - centres.front(), 0.9);
  for (std::size_t i = 1; i < centres.size(); ++i) EXPECT_LT(centres[i] - centres[i - 1], 0.05);
}

TEST(BandsTopologyParallel, WhatIsUndefinedIsRefused) {
  const auto refuses = [](const std::string& part, const model::LatticeModel& model,
                          const Settings& settings) {
    expect_input_error(part, [&] { topology_of(model, settings); });
  };
  refuses("bands.wilson_bands: bands 1 and 2 touch", gapped_graphene(0), asking_for({{1, 1}}, {}));
  refuses("bands.valley_bands: bands 1 and 2 touch", gapped_graphene(0), asking_for({}, {{2, 2}}));
  refuses("there is no band 3", gapped_graphene(1), asking_for({{2, 3}}, {}));
  refuses("bands.mesh is 0", gapped_graphene(1), asking_for({{1, 1}}, {}, 0));
  refuses("no K points", zone::trial::two_bands(1), asking_for({}, {{1, 1}}));
  refuses("they need a crystal", gapped_graphene(1), asking_for_rotation(2));

  const crystal::Crystal empty;
  Settings settings = asking_for({{1, 2}}, {});
  settings.count = 1;
  expect_input_error("band 2 is beyond bands.count = 1", [&] { topology_of(empty, settings, 4); });
  settings.wilson_bands = {{1, 1}};
  expect_input_error("no isolated set within bands.count",
                     [&] { topology_of(empty, settings, 4); });

  const crystal::Crystal skew{{}, {silicon_rod({0, 0}, 0.1), silicon_rod({0.3, 0.1}, 0.15)}};
  expect_input_error("no rotation maps this crystal", [&] { choose_rotation(skew, {}); });
  expect_input_error("bands.rotation_centre",
                     [] { choose_rotation(ring_of_six(3.1), Vec2(0.1, 0)); });
}

TEST(BandsTopology, TheRotationIsTheHighestAboutItsCentre) {
  crystal::Crystal ring = ring_of_six(3.1);
  EXPECT_EQ(choose_rotation(ring, Vec2(0.5, 0)).order, 2);
  EXPECT_EQ(choose_rotation(ring, Vec2(0.5, 0.2887)).order, 3);
  const Vec2 shift(0.13, 0.21);
  for (crystal::Rod& rod : ring.rods) rod.centre += shift;
  const crystal::Rotation found = choose_rotation(ring, {});
  EXPECT_EQ(found.order, 6);
  EXPECT_TRUE(crystal::same_site(ring.lattice, found.centre, shift));
}

// A rotation permutes n plane waves of equal frequency cyclically, so it has each n-th root of
// unity as an eigenvalue once.
TEST(BandsTopologyParallel, TheEmptyLatticeHasEveryEigenvalueInEachLevel) {
  const Bands square = topology_of(crystal::Crystal{}, asking_for_rotation(5), 4);
  EXPECT_EQ(square.rotation.value().points.size(), 3U);
  EXPECT_EQ(indices_at(square, "Γ"), (LevelIndices{{0}, {-1, 0, 1, 2}}));
  // The next levels continue above band 5.
  EXPECT_EQ(indices_at(square, "X"), (LevelIndices{{0, 1}}));
  EXPECT_EQ(indices_at(square, "M"), (LevelIndices{{-1, 0, 1, 2}}));

  const Bands triangular =
      topology_of(crystal::Crystal{Lattice::triangular(), {}}, asking_for_rotation(7), 5);
  EXPECT_EQ(indices_at(triangular, "Γ"), (LevelIndices{{0}, {-2, -1, 0, 1, 2, 3}}));
  EXPECT_EQ(indices_at(triangular, "K"), (LevelIndices{{-1, 0, 1}, {-1, 0, 1}}));
}

// Fang, Gilbert and Bernevig's relation: with a fourfold axis, m(Γ) + m(M) + 2 m(X) gives a band's
// Chern number modulo 4. In our conventions it is −C.
TEST(BandsTopology, TheRotationEigenvaluesGiveTheChernNumbersModuloFour) {
  const std::array chern{0, 1, -2, 3};
  for (const Vec2& centre : {Vec2(0, 0), Vec2(0.5, 0.5)}) {
    const Bands bands = topology_of(fixtures::paper_crystal(), asking_for_rotation(4, centre), 8);
    for (std::size_t band = 0; band < chern.size(); ++band) {
      const auto m = [&](const char* name) { return indices_at(bands, name).at(band).at(0); };
      EXPECT_EQ(wrap(m("Γ") + m("M") + 2 * m("X") + chern[band], 4), 0) << "band " << band + 1;
    }
  }
}

TEST(BandsTopology, WuAndHusPAndDModesChangePlaces) {
  EXPECT_EQ(indices_at(topology_of(ring_of_six(3.125), asking_for_rotation(5), 8), "Γ"),
            (LevelIndices{{0}, {-1, 1}, {-2, 2}}));
  EXPECT_EQ(indices_at(topology_of(ring_of_six(2.9), asking_for_rotation(5), 8), "Γ"),
            (LevelIndices{{0}, {-2, 2}, {-1, 1}}));
}

TEST(BandsTopology, TheMirrorImageOfAValleyCrystalHasTheOppositeSigns) {
  Settings settings = asking_for_rotation(1, Vec2(0.5, 0));
  settings.mesh = 12;
  settings.valley_bands = {{1, 1}};
  const auto solved = [&](double y) {
    return topology_of(
        {Lattice::triangular(), {silicon_rod({0, -y}, 0.25), silicon_rod({0, y}, 0.19)}}, settings,
        6);
  };
  const Bands original = solved(1 / std::sqrt(12.0));
  const Bands image = solved(-1 / std::sqrt(12.0));
  EXPECT_GT(std::abs(original.valleys.at(0).chern[0]), 0.1);
  EXPECT_NEAR(image.valleys.at(0).chern[0], -original.valleys.at(0).chern[0], 1e-4);
  // About the middle of a hexagon, the mode at K is a vortex, whose sense the mirror reverses.
  const int m = indices_at(original, "K").at(0).at(0);
  EXPECT_EQ(std::abs(m), 1);
  EXPECT_EQ(indices_at(original, "K′"), (LevelIndices{{-m}}));
  EXPECT_EQ(indices_at(image, "K"), (LevelIndices{{-m}}));
}

}  // namespace
}  // namespace gyrowave::bands

#include <gtest/gtest.h>

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/modes/lattice/lattice_modes.hpp"
#include "support/assembled.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::modes {
namespace {

using namespace fixtures;

evolve::Settings piece(Index half_length, Index half_width) {
  evolve::Settings settings;
  settings.half_length = half_length;
  settings.half_width = half_width;
  return settings;
}

LatticeModes modes_on(const parallel::Communicator& comm, const model::LatticeModel& model,
                      const evolve::Settings& settings, Interval window,
                      std::optional<double> invariant_at = {}) {
  const Scratch scratch(comm);
  return lattice_modes(model, settings, window, invariant_at,
                       {{comm, scratch / "journal", "test", {}}, silent()});
}

/// The stored amplitudes, with a column for each mode in the order of flat_index.
Matrix stored_amplitudes(const parallel::Communicator& comm, const LatticeModes& modes) {
  const Scratch scratch(comm);
  io::File file = io::File::create(comm, scratch / "modes.h5");
  write_fields(file, modes);
  const std::vector<Complex> flat = file.read<Complex>("amplitude");
  return Eigen::Map<const Matrix>(flat.data(),
                                  modes.grid.cells.cells() * std::ssize(modes.grid.centres),
                                  file.shape("amplitude").front());
}

/// Checks the count, the frequencies and the stored fields against a dense diagonalisation.
void expect_dense_modes(const model::LatticeModel& model, const evolve::Settings& settings,
                        Interval window, Index at_least) {
  const evolve::Layout layout(model, settings);
  const Matrix n = dense_operator(layout);
  RealVector s(n.rows());
  std::vector<Index> free;
  evolve::for_each_site(layout.cells(), model.orbitals(), [&](evolve::Site site) {
    s[flat_index(layout, site)] = std::sqrt(layout.stiffness(site));
    if (layout.is_free(site)) free.push_back(flat_index(layout, site));
  });
  const Matrix h = s.asDiagonal() * n * s.asDiagonal();
  const RealVector exact =
      model.scale.frequencies(eigenvalues_hermitian(h(free, free)).cast<Complex>()).real();

  const LatticeModes found = modes_on(world(), model, settings, window);
  const Index count = std::ssize(found.modes);
  EXPECT_TRUE(found.count_proved);
  EXPECT_GE(count, at_least);
  EXPECT_LT(found.error, 1e-9);
  constexpr double kRounding = 1e-12;
  ASSERT_EQ(found.below, (exact.array() < window.low - kRounding).count());
  ASSERT_EQ(found.below + count, (exact.array() <= window.high + kRounding).count());
  const Matrix a = stored_amplitudes(world(), found);
  Matrix v = s.cwiseInverse().asDiagonal() * a;
  v.colwise().normalize();
  const Matrix product = h * v;
  for (Index j = 0; j < count; ++j) {
    const double frequency = found.modes[j].frequency;
    EXPECT_NEAR(frequency, exact[found.below + j], found.error + 1e-13);
    EXPECT_NEAR(a.col(j).norm(), 1, 1e-12);
    EXPECT_LT((product.col(j) - model.scale.eigenvalue(frequency) * v.col(j)).norm(), 1e-8);
  }
  EXPECT_LT((Matrix(v.adjoint() * v) - Matrix::Identity(count, count)).norm(), 1e-7);
}

/// The middle of chern_insulator's gap.
double gap_middle() { return to_frequency(8).real(); }

TEST(ModesLatticeParallel, MatchADenseSolverWithDefectsDisorderAndWalls) {
  evolve::Settings settings = piece(8, 6);
  settings.disorder = {0.05, 0.05, 3};
  settings.defects = {{{-1, 1}, {3, 9}}};
  model::LatticeModel model = chern_insulator(1);
  const Matrix mixing = (Matrix(2, 2) << 1.1, Complex(0.1, 0.2), 0.05, 0.9).finished();
  model.walls = {{mixing, mixing}, {mixing, mixing.adjoint()}, 20};
  expect_dense_modes(model, settings, {0.38, 0.5}, 150);
}

TEST(ModesLatticeParallel, MatchADenseSolverOnAnObliqueRing) {
  evolve::Settings settings = piece(7, 3);
  settings.periodic = true;
  expect_dense_modes(random_model(2, 4, 1.6, true), settings, {0, 100}, 301);
  // Hoppings reach right round so short a ring.
  settings = piece(0, 2);
  settings.periodic = true;
  expect_dense_modes(random_model(2, 3, 1.6, true), settings, {0, 100}, 10);
}

TEST(ModesLatticeParallel, FindEveryCopyOfADegenerateMode) {
  // A square membrane of 21 × 21 cells has 21 modes at ω² = 4, which is also its diagonal.
  const double middle = to_frequency(4).real();
  expect_dense_modes(membrane(0), piece(10, 10), {middle - 0.01, middle + 0.01}, 21);
  expect_dense_modes(membrane(0), piece(10, 10), {middle, middle + 0.01}, 21);

  // A third orbital without hoppings is a flat band, whose cluster no cut can divide.
  model::LatticeModel flat = chern_insulator(1);
  flat.centres.emplace_back(0, 0);
  for (auto& [cell, block] : flat.hoppings) block.conservativeResizeLike(Matrix::Zero(3, 3));
  flat.hoppings[{}](2, 2) = 8.3;
  expect_dense_modes(flat, piece(5, 5), {0.44, 0.47}, 121);
}

TEST(ModesLatticeParallel, ServeAModelOfEnergiesCutIntoPieces) {
  model::LatticeModel model = chern_insulator(1);
  model.scale.energies = true;
  model.hoppings[{}].diagonal().array() -= 8;
  evolve::Settings settings = piece(8, 5);
  settings.defects = {{{-0.6, 0.6}, {-9, 9}}};
  expect_dense_modes(model, settings, {-0.5, 0.5}, 8);
}

TEST(ModesLatticeParallel, AreTheSameOnOneRank) {
  evolve::Settings settings = piece(7, 6);
  settings.periodic = true;
  const auto on = [&](const parallel::Communicator& comm) {
    return modes_on(comm, chern_insulator(1), settings, {0.4, 0.48}, gap_middle());
  };
  const LatticeModes shared = on(world());
  const LatticeModes alone = on(self());
  ASSERT_EQ(shared.modes.size(), alone.modes.size());
  EXPECT_LT((stored_amplitudes(world(), shared) - stored_amplitudes(self(), alone)).norm(), 1e-9);
  EXPECT_LT((shared.marker - alone.marker).norm(), 1e-12);
  for (std::size_t j = 0; j < alone.modes.size(); ++j) {
    EXPECT_NEAR(shared.modes[j].participation, alone.modes[j].participation, 1e-9);
    EXPECT_NEAR(shared.modes[j].edge_share, alone.modes[j].edge_share, 1e-12);
    EXPECT_NEAR(shared.modes[j].centre[1], alone.modes[j].centre[1], 1e-9);
  }
}

TEST(ModesLatticeParallel, LocaliseTheLowestModeOfAMembrane) {
  // Its weight is w(m) w(n), with w = cos²(πm/10)/5.
  const LatticeModes found = modes_on(world(), membrane(0), piece(4, 4), {0, 0.08});
  ASSERT_EQ(found.modes.size(), 1);
  const Eigen::ArrayXd m = Eigen::ArrayXd::LinSpaced(9, -4, 4);
  const Eigen::ArrayXd w = (kPi * m / 10).cos().square() / 5;
  EXPECT_LT(found.modes[0].centre.norm(), 1e-12);
  EXPECT_NEAR(found.modes[0].spread, std::sqrt(2 * (w * m * m).sum()), 1e-12);
  EXPECT_NEAR(found.modes[0].participation, std::pow(w.square().sum(), -2), 1e-10);
  EXPECT_NEAR(found.modes[0].edge_share, 1 - std::pow(w.segment(3, 3).sum(), 2), 1e-12);
}

TEST(ModesLatticeParallel, AnEmptyWindowHasNoModes) {
  const LatticeModes found = modes_on(world(), chern_insulator(3), piece(3, 3), {0.445, 0.455});
  EXPECT_TRUE(found.modes.empty());
  EXPECT_EQ(found.below, 49);
  EXPECT_EQ(stored_amplitudes(world(), found).cols(), 0);
}

TEST(ModesLatticeParallel, RefuseWhatCannotBeCountedOrHeld) {
  EXPECT_THROW(modes_on(world(), random_model(1, 2, 1.2, false), piece(3, 3), {0, 1}), InputError);
  EXPECT_THROW(modes_on(world(), chern_insulator(1), piece(100000, 100000), {0, 1}), InputError);
}

double invariant_of(const model::LatticeModel& model, const evolve::Settings& settings,
                    double frequency) {
  return modes_on(world(), model, settings, {frequency, frequency}, frequency)
      .invariant.value()
      .value;
}

TEST(ModesInvariant, IsTheChernNumberOfTheGapOnEitherHandOfLattice) {
  for (const Lattice& lattice : {Lattice(), Lattice({1, 0}, {0.3, -1.2})}) {
    for (const double mass : {1, -1, 3}) {
      model::LatticeModel model = chern_insulator(mass);
      model.lattice = lattice;
      const int chern = zone::survey_zone(world(), model::BulkSolver(model), 12, 2, silent())
                            .gap_chern(1)
                            .value();
      ASSERT_EQ(std::abs(chern), mass == 3 ? 0 : 1);
      evolve::Settings settings = piece(7, 7);
      settings.periodic = mass < 0;
      EXPECT_NEAR(invariant_of(model, settings, gap_middle()), chern, 0.02) << "mass " << mass;
    }
  }
}

TEST(ModesInvariant, IsNotLoweredByADefectInTheMiddle) {
  evolve::Settings settings = piece(9, 9);
  settings.defects = {{{-1.5, 1.5}, {-1.5, 1.5}}};
  EXPECT_NEAR(std::abs(invariant_of(chern_insulator(1), settings, gap_middle())), 1, 0.03);
}

TEST(ModesInvariantStable, IsOneInTheMainGapAndFallsWithDisorder) {
  evolve::Settings settings = piece(7, 7);
  EXPECT_NEAR(invariant_of(stable_model().lattice_model, settings, 0.548), 1, 0.01);
  settings.disorder.strength = 0.02;
  EXPECT_NEAR(invariant_of(stable_model().lattice_model, settings, 0.548), 1, 0.02);
  settings = piece(6, 6);
  settings.disorder.strength = 0.8;
  EXPECT_NEAR(invariant_of(stable_model().lattice_model, settings, 0.548), 0, 0.1);
}

}  // namespace
}  // namespace gyrowave::modes

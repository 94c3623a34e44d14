#include "gyrowave/banded/hermitian_band.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/lattice/half_plane.hpp"
#include "strip/models.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;
using namespace examples;

/// Compares the modes in a window with a dense solver's eigenvalues.
void expect_dense_result(const Geometry& geometry, double kx, Interval window) {
  std::vector<double> expected;
  for (const double value : eigenvalues_hermitian(geometry.matrix(kx).dense())) {
    if (Interval{window.low - 1e-13, window.high + 1e-13}.contains(value))
      expected.push_back(value);
  }
  const std::vector<Mode> modes = solve_modes(geometry, kx, window, {}, ranks_for(geometry));
  ASSERT_EQ(modes.size(), expected.size());
  for (std::size_t i = 0; i < modes.size(); ++i)
    EXPECT_NEAR(modes[i].frequency, expected[i], 1e-10);
  if (!modes.empty()) expect_orthonormal_modes(geometry, modes, ranks_for(geometry));
}

TEST(StripParallel, AFlatBandIsWholeWhereverItLiesInTheWindow) {
  for (const Index half_width : {4, 40}) {
    for (const Interval window :
         {Interval{-0.1, 0.1}, {0, 0.9}, {-0.1, 0}, {-1e-9, 1e-9}, {1e-9, 0.9}}) {
      SCOPED_TRACE(testing::Message() << half_width << " " << window.low << " " << window.high);
      expect_dense_result({lieb_model(0.2), half_width, {}}, 1, window);
    }
  }
}

TEST(StripParallel, RandomFlatBandsMatchADenseSolver) {
  for (int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const auto draw = [&](int which) { return hashed_uniform({seed, which, 5}); };
    // Most are bent a little, by up to 1e-3, and half have an energy other than zero.
    model::LatticeModel model = random_flat_model(seed, 1 + seed % 2);
    for (const Cell cell : {Cell{0, 1}, {0, -1}})
      model.hoppings[cell](1, 1) = seed < 2 ? 0 : std::pow(10, 1 - 2 * seed);
    const double energy = seed % 4 < 2 ? 0 : 4 * draw(0) - 2;
    expect_dense_result({rescaled(model, 1, energy), 20 + std::lround(15 * draw(1)), {}},
                        kTwoPi * draw(2), {energy - 0.3 * draw(3), energy + 0.3 * draw(4)});
  }
}

TEST(Strip, AFlatBandThatTouchesOthersIsWhole) {
  for (const double kx : {kPi, kPi - 1e-3, 3.0})
    expect_dense_result({lieb_model(0), 70, {}}, kx, {-0.1, 0.1});
}

TEST(Strip, AWideFlatBandHasOneLocalisedModeInEachRow) {
  // Beyond 6000 unknowns the window is sliced, as it always is on several ranks.
  const Geometry geometry(lieb_model(0.2), 1001, {});
  const std::vector<Mode> modes = solve_modes(geometry, 1, Interval{0, 0.1}, {Profiles::kNone});
  ASSERT_EQ(modes.size(), 2002U);
  std::vector<double> rows;
  rows.reserve(modes.size());
  for (const Mode& mode : modes) {
    EXPECT_NEAR(mode.frequency, 0, 1e-13);
    EXPECT_NEAR(mode.velocity, 0, 1e-10);
    rows.push_back(1001 * mode.position);
  }
  std::ranges::sort(rows);
  for (std::size_t i = 50; i + 50 < rows.size(); ++i) EXPECT_NEAR(rows[i] - rows[i - 1], 1, 1e-7);
}

TEST(StripParallel, KramersPairsHaveOppositeVelocitiesOnEachWall) {
  // A Chern insulator and its time reverse, in a basis that mixes them. At kx = π each wall has two
  // modes at zero, with the velocities ±1.
  model::LatticeModel reversed = chern_model(1.1);
  for (auto& [cell, block] : reversed.hoppings) block = block.conjugate().eval();
  const model::LatticeModel model =
      in_basis(direct_sum(chern_model(1.1), reversed), nearest_isometry(random_matrix(1, 4, 4)));
  for (const Index half_width : {4, 20, 1000}) {
    const Geometry geometry(model, half_width, {});
    const std::vector<Mode> modes =
        solve_modes(geometry, kPi, Interval{-0.2, 0.2}, {}, ranks_for(geometry));
    ASSERT_EQ(modes.size(), 4U);
    std::set<std::pair<Side, bool>> kinds;
    for (const Mode& mode : modes) {
      EXPECT_NEAR(std::abs(mode.velocity), 1, 1e-7);
      EXPECT_NE(mode.side, Side::kBulk);
      kinds.emplace(mode.side, mode.velocity > 0);
    }
    EXPECT_EQ(kinds.size(), 4U) << half_width;
  }
}

TEST(Strip, AHalfPlaneLeavesFlatBandsOutOfItsGaps) {
  std::vector<Mode> expected = solve_modes(Geometry(lieb_model(0.2), 60, {}), 3, {});
  std::erase_if(expected, [](const Mode& mode) {
    return !Interval{1e-6, 0.5}.contains(std::abs(mode.frequency)) || mode.side == Side::kBulk;
  });
  ASSERT_EQ(expected.size(), 1U);
  for (const auto& [scale, shift] : {std::pair{1.0, 0.0}, {1e-6, 0.0}, {1.0, -1e6}}) {
    const std::vector<Mode> modes =
        half_plane_modes({rescaled(lieb_model(0.2), scale, shift), 3, {}}, 3,
                         {shift - 0.5 * scale, shift + 0.5 * scale}, {});
    ASSERT_EQ(modes.size(), 1U);
    EXPECT_NEAR((modes[0].frequency - shift) / scale, expected[0].frequency, 1e-9);
    EXPECT_EQ(modes[0].side, expected[0].side);
  }
}

TEST(Strip, TheBandSolverMatchesADenseOne) {
  const model::LatticeModel twice = direct_sum(chern_model(1), chern_model(1));
  for (const Geometry& geometry :
       {Geometry(random_model(1, 2, 1.2, true), 100, {0.6, 0.1}), Geometry(membrane(1), 200, {}),
        Geometry(twice, 60, {}), Geometry(lieb_model(0.2), 80, {}),
        Geometry(random_flat_model(4, 2), 60, {}, {.disorder = 0.3})}) {
    const BandOperator a = geometry.matrix(2.5);
    const GeneralEigen pairs = hermitian_pairs(a, {0, a.size});
    EXPECT_LT(distance(pairs.values, Vector(eigenvalues_hermitian(a.dense()))), 1e-12);
    EXPECT_LT(distance(a.dense() * pairs.vectors, pairs.vectors * pairs.values.asDiagonal()),
              1e-11);
    EXPECT_LT(distance(pairs.vectors.adjoint() * pairs.vectors, Matrix::Identity(a.size, a.size)),
              1e-10);
  }
}

}  // namespace
}  // namespace gyrowave::strip

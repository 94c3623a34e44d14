#include <gtest/gtest.h>

#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/stage.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::strip {
namespace {

using namespace fixtures;

TEST(Strip, MembraneHasItsAnalyticModes) {
  const double kx = 0.7;
  const std::vector<Mode> modes = solve_modes(Geometry(membrane(1), 6, {}), kx, {});
  ASSERT_EQ(modes.size(), 13U);
  for (int j = 0; j < 13; ++j) {
    const double omega = std::sqrt(5 - 2 * std::cos(kx) - 2 * std::cos(kPi * (j + 1) / 14));
    EXPECT_NEAR(modes[j].frequency, omega / kTwoPi, 1e-13);
    EXPECT_NEAR(modes[j].velocity, -std::sin(kx) / omega, 1e-12);
    EXPECT_EQ(modes[j].side, Side::kBulk);
  }
}

TEST(StripParallel, RandomWindowsHoldWhatADenseSolverFinds) {
  for (int seed = 0; seed < 24; ++seed) {
    const auto draw = [&](int which) { return hashed_uniform({seed, which}); };
    const bool hermitian = seed % 4 != 0;
    const Geometry geometry(
        random_model(seed, 1 + seed % 3, 1 + draw(0), hermitian),
        hermitian ? 1 + std::lround(99 * draw(1)) : 25, {draw(2), draw(3)},
        {seed % 5 == 1 ? 0.1 : 0, seed, seed % 5 == 2 ? 0.1 : 0, seed % 5 == 3});
    const double kx = kTwoPi * draw(4);
    const Matrix dense = geometry.matrix(kx).dense();
    const Vector values = hermitian ? Vector(eigenvalues_hermitian(dense)) : eig(dense).values;
    // Orbitals that the walls remove stay in the matrix, with an eigenvalue above all real ones.
    const Vector all = values.head((values.real().array() < 0.9 * geometry.parked()).count())
                           .unaryExpr(&to_frequency);
    const double low =
        all.real().minCoeff() + draw(5) * (all.real().maxCoeff() - all.real().minCoeff());
    const Interval window{low, low + 0.03 * draw(6)};
    std::vector<double> expected;
    for (const Complex f : all) {
      if (window.contains(f.real())) expected.push_back(f.real());
    }
    std::ranges::sort(expected);
    const std::vector<Mode> modes = solve_modes(
        geometry, kx, window, {}, geometry.most_ranks() >= world().size() ? world() : self());
    ASSERT_EQ(modes.size(), expected.size()) << seed;
    for (std::size_t i = 0; i < modes.size(); ++i)
      EXPECT_NEAR(modes[i].frequency, expected[i], 1e-10) << seed;
  }
}

TEST(Strip, AWholeNonHermitianSpectrumHasTheVelocitiesOfItsDispersion) {
  constexpr double kStep = 1e-5;
  const Geometry geometry(random_model(3, 3, 1.5, false), 6, {});
  const auto modes_at = [&](double kx) { return solve_modes(geometry, kx, std::nullopt, {}); };
  const std::vector<Mode> before = modes_at(0.7 - kStep);
  const std::vector<Mode> modes = modes_at(0.7);
  const std::vector<Mode> after = modes_at(0.7 + kStep);
  ASSERT_GT(modes.size(), 30U);
  const double factor =
      geometry.scale().velocity_factor() * geometry.lattice().vectors().col(0).norm();
  for (std::size_t i = 0; i < modes.size(); ++i)
    EXPECT_NEAR(modes[i].velocity,
                factor * (after.at(i).frequency - before.at(i).frequency) / (2 * kStep), 1e-6);
}

TEST(Strip, AWindowAmongBulkModesOfAWideStripMissesNone) {
  const Interval window{std::sqrt(2.9) / kTwoPi, std::sqrt(3.3) / kTwoPi};
  Index expected = 0;
  for (int j = 1; j <= 801; ++j)
    expected += window.contains(std::sqrt(3 - 2 * std::cos(kPi * j / 802)) / kTwoPi) ? 1 : 0;
  EXPECT_EQ(std::ssize(solve_modes(Geometry(membrane(1), 400, {}), 0, window)), expected);
}

TEST(Strip, DegenerateModesAreSeparatedByWall) {
  // At kx = π both edge modes have ω² = 8 and |dω²/dkx| = 1.
  for (const Index half_width : {12, 300, 3000}) {
    const std::vector<Mode> modes =
        solve_modes(Geometry(chern_insulator(1.1), half_width, {}), kPi, Interval{0.44, 0.46});
    ASSERT_EQ(modes.size(), 2U);
    EXPECT_EQ(static_cast<int>(modes[0].side) * static_cast<int>(modes[1].side), -1);
    EXPECT_NEAR(modes[0].velocity * modes[1].velocity, -1.0 / 32, 1e-9);
  }
}

TEST(StripPaper, HasThePapersEdgeMode) {
  for (const Index half_width : {25, 2000}) {
    const Geometry geometry(paper_model().lattice_model, half_width, {});
    const Mode mode = nearest_mode(geometry, 2.36, 0.555);
    EXPECT_EQ(mode.side, Side::kTop);
    EXPECT_PRED2(rounds_to, mode.frequency, "0.555515");
    EXPECT_PRED2(rounds_to, mode.velocity, "0.0783");
    const double fall = nearest_mode(geometry, 2.3599, 0.555).frequency -
                        nearest_mode(geometry, 2.3601, 0.555).frequency;
    EXPECT_NEAR(mode.velocity, kTwoPi * fall / 2e-4, 1e-7);
  }
  const Geometry geometry(paper_model().lattice_model, 25, {});
  EXPECT_NEAR(nearest_mode(geometry, 2.0, 0.56).frequency, 0.5604, 1e-4);
}

TEST(StripPaper, TableOneHoldsForEveryTermination) {
  const model::Model& model = paper_model();
  for (const model::Cut cut : {model::Cut{0, 0}, {0.5, 0}, {0.5, 0.5}}) {
    for (const auto& [gap, chern] : {std::pair{0, 0}, {1, 1}, {2, -1}}) {
      const zone::Gap& found = model.certificate.survey.gaps.at(gap);
      const Census census =
          count_chiral_modes(self(), model.lattice_model, cut, {found.above, found.range, chern});
      EXPECT_EQ(census.top.net(), chern);
      EXPECT_EQ(census.bottom.net(), chern);
      if (cut.bottom == 0) {
        EXPECT_EQ(census.top.clockwise + census.top.anticlockwise, std::abs(chern));
      }
    }
  }
}

TEST(StripParallel, CensusIsTakenFromTheStripAndNotFromTheChernNumber) {
  const Interval gap{std::sqrt(7.0) / kTwoPi, std::sqrt(9.0) / kTwoPi};
  const Census census = count_chiral_modes(world(), chern_insulator(3), {}, {1, gap, 1});
  EXPECT_EQ(census.top.net(), 0);
  EXPECT_FALSE(census.agrees());
}

TEST(StripParallel, TheMatrixIsTheHoppingsWrittenOut) {
  const model::LatticeModel model = random_model(3, 3, 2.2, false);
  const Geometry geometry(model, 20, {0.6, 0.1}, {0, 0, 0.2, true});
  Matrix expected = Matrix::Zero(geometry.size(), geometry.size());
  const auto factor = [](Index row) {
    return 1 + 0.2 * std::clamp(static_cast<double>(row) / 20, -1.0, 1.0);
  };
  const auto bias = [&](Index row, Index p) {
    return static_cast<double>(row) + model.lattice.fraction(model.centres[p])[1] > -0.5 ? 1 : -1;
  };
  for (Index i = 0; i < geometry.size(); ++i) {
    const Index row = geometry.rows().begin + i / 3;
    if (!geometry.is_kept(row, i % 3)) expected(i, i) = geometry.parked();
    for (const auto& [cell, block] : model.hoppings) {
      for (Index q = 0; q < 3; ++q) {
        if (!geometry.is_kept(row, i % 3) || !geometry.is_kept(row + cell.n, q)) continue;
        const Complex hop(block(i % 3, q).real(),
                          block(i % 3, q).imag() * (bias(row, i % 3) + bias(row + cell.n, q)) / 2);
        expected(i, (i / 3 + cell.n) * 3 + q) +=
            factor(row) * factor(row + cell.n) * phase(0.7 * cell.vec()[0]) * hop;
      }
    }
  }
  EXPECT_LT(distance(geometry.matrix(0.7).dense(), expected), 1e-13);
  EXPECT_LT(distance(geometry.matrix(0.7, Geometry::Form::kAdjoint).dense(), expected.adjoint()),
            1e-13);

  const Geometry wide = geometry.widened(60);
  const Eigenproblem problem = wide.problem(world(), 0.7);
  const Matrix x = random_matrix(1, wide.size(), 1)
                       .middleRows(problem.partition.mine.begin, problem.partition.mine.size());
  Matrix y = problem.partition.multiply(problem.a, x) - Complex(5, 0.01) * x;
  BandLu(problem.partition, problem.a, {5, 0.01}).solve(y.data());
  EXPECT_LT(distance(y, x), 1e-9);
}

TEST(Strip, AFlatBandGivesAllItsModes) {
  model::LatticeModel atoms = membrane(1);
  std::erase_if(atoms.hoppings, [](const auto& entry) { return entry.first.n != 0; });
  EXPECT_EQ(solve_modes(Geometry(atoms, 250, {}), 0, Interval{0.2, 0.3}, {Profiles::kNone}).size(),
            501U);
}

TEST(Strip, TheDecayLengthIsTheAnalyticOne) {
  // The edge mode of this model falls by the factor |mass + cos kx| from row to row.
  const std::vector<Mode> modes =
      solve_modes(Geometry(chern_insulator(1.5), 2000, {}), 2.5, Interval{0.432, 0.468});
  ASSERT_EQ(modes.size(), 2U);
  for (const Mode& mode : modes) {
    EXPECT_NEAR(mode.decay_length, -1 / std::log(1.5 + std::cos(2.5)), 1e-6);
  }
  EXPECT_EQ(solve_modes(Geometry(membrane(1), 30, {}), 0, {}).at(3).decay_length,
            std::numeric_limits<double>::infinity());
}

TEST(StripPaper, ADomainWallCarriesTwoModesTheSameWay) {
  const model::Model& model = paper_model();
  const Geometry geometry(model.lattice_model, 30, {}, {.domain_wall = true});
  const double middle = model.certificate.survey.gaps.at(1).range.middle();
  // A branch is counted as it enters a narrow window in the middle of the gap.
  std::vector<int> ways;
  Index last = -1;
  for (int step = 0; step <= 200; ++step) {
    const std::vector<Mode> modes =
        solve_modes(geometry, kTwoPi * step / 200, Interval{middle - 0.002, middle + 0.002});
    const Index inside = std::ranges::count(modes, Side::kBulk, &Mode::side);
    for (const Mode& mode : modes) {
      if (mode.side == Side::kBulk && last == 0) ways.push_back(mode.velocity > 0 ? 1 : -1);
    }
    last = inside;
  }
  ASSERT_EQ(ways.size(), 2U);
  EXPECT_EQ(ways[0], ways[1]);
}

}  // namespace
}  // namespace gyrowave::strip

#include "gyrowave/strip/lattice/half_plane.hpp"
#include <gtest/gtest.h>
#include "support/fixtures.hpp"

namespace gyrowave::strip {

namespace {

using namespace fixtures;

TEST(Strip, TheSurfaceSpectrumOfAChainIsASemicircle) {
  const RealVector frequencies = RealVector::LinSpaced(5, 0.17, 0.35);
  const RealMatrix found = surface_spectrum({membrane(1), 3, {}}, 0, frequencies, 1e-9, 1);
  for (Index i = 0; i < 5; ++i) {
    const double x = to_eigenvalue(frequencies[i]) - 3;
    EXPECT_LT(
        distance(found.col(i), Vec2::Constant(2 * kTwoPi * frequencies[i] * std::sqrt(4 - x * x))),
        1e-5);
  }
}

TEST(Strip, TheSurfaceSpectrumIsThatOfAWideStripAtAnyReach) {
  for (int seed = 0; seed < 4; ++seed) {
    const Geometry geometry(random_model(seed, 3, 0.9 + 0.6 * seed, seed != 2), 70, {0.5, 0.2});
    const double frequency = to_frequency(geometry.bounds().real.high / 2).real();
    const RealMatrix found =
        surface_spectrum(geometry, 0.4, RealVector::Constant(1, frequency), 0.03, 2);
    const Matrix identity = Matrix::Identity(geometry.size(), geometry.size());
    const Vector green = solve(std::pow(kTwoPi * Complex(frequency, 0.03), 2) * identity -
                                   geometry.matrix(0.4).dense(),
                               identity)
                             .diagonal();
    const Vec2 traces(green.head(3 * (-geometry.rows().begin - 68)).sum().imag(),
                      green.tail(3 * (geometry.rows().end - 69)).sum().imag());
    EXPECT_LT(distance(found, -4 * kTwoPi * frequency * traces), 1e-7) << seed;
  }
}

TEST(Strip, HalfPlaneModesAreAnalyticHoweverSlowlyTheyDecay) {
  // This model's matrix of hoppings between rows has no inverse. Its edge modes have
  // ω² = 8 ± sin kx, and fall by the factor `ratio` from row to row.
  for (const double ratio : {0.6, 0.999}) {
    const double kx = std::acos(ratio - 1.5);
    const std::vector<Mode> modes =
        half_plane_modes({chern_insulator(1.5), 3, {}}, kx, {0, 1}, {Profiles::kAll, 1e-10});
    ASSERT_EQ(modes.size(), 2U);
    EXPECT_NE(modes[0].side, modes[1].side);
    EXPECT_NEAR(to_eigenvalue(modes[1].frequency), 8 + std::sin(modes[1].kx), 1e-11);
    EXPECT_NEAR(modes[0].decay_length * std::log(1.5 + std::cos(modes[0].kx)), -1, 1e-3);
    EXPECT_TRUE(modes[0].rows.contains(0));
  }
}

TEST(StripPaper, TheHalfPlaneAgreesWithAWideStripAndWithItsGreensFunction) {
  const Geometry geometry(paper_model().lattice_model, 700, {});
  const Mode wide = nearest_mode(geometry, 2.36, 0.555);
  const std::vector<Mode> modes = half_plane_modes(geometry, 2.36, {0.5, 0.6}, {});
  const Mode edge = std::ranges::min(
      modes, {}, [](const Mode& mode) { return std::abs(mode.frequency - 0.555); });
  EXPECT_EQ(edge.side, Side::kTop);
  EXPECT_NEAR(edge.frequency, wide.frequency, 1e-9);
  EXPECT_NEAR(edge.velocity, wide.velocity, 1e-8);
  const RealMatrix peak = surface_spectrum(
      geometry, 2.36, RealVector::LinSpaced(3, edge.frequency - 1e-4, edge.frequency + 1e-4), 1e-4,
      1);
  EXPECT_NEAR(peak(1, 1) / (peak(1, 0) + peak(1, 2)), 1, 0.02);
}

}  // namespace

}  // namespace gyrowave::strip

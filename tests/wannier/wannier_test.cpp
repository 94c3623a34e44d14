#include <gtest/gtest.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/model/bulk.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::wannier {
namespace {

using namespace fixtures;

TEST(Wannier, StencilIsCompleteOnAnyLattice) {
  for (const Lattice& lattice :
       {Lattice(), Lattice::triangular(), Lattice({1, 0.2}, {2.7, -0.8})}) {
    Mat2 sum = Mat2::Zero();
    for (const Neighbour& n : finite_difference_stencil(lattice, 7)) {
      EXPECT_GT(n.weight, 0);
      sum += n.weight * n.b * n.b.transpose();
    }
    EXPECT_LT(distance(sum, Mat2::Identity()), 1e-12);
  }
}

TEST(Wannier, GradientMatchesFiniteDifferences) {
  const model::LatticeModel model = random_model(4, 3, 1.2, true);
  const model::BulkSolver solver(model);
  const zone::Mesh mesh{5};
  const auto states = zone::solve_states(self(), solver, mesh.points());
  const Overlaps overlaps = compute_overlaps(self(), solver, mesh, states);
  const auto turn = [](Index point) {
    const Matrix a = random_matrix(static_cast<int>(point), 3, 3);
    return Matrix(a - a.adjoint());
  };
  // Mixing with the inverse of the eigenvectors puts each orbital on one site. A random unitary
  // matrix near 1 then moves the orbitals off that special point.
  const auto at = [&](double step) {
    std::vector<Matrix> mixing;
    mixing.reserve(mesh.count());
    for (Index p = 0; p < mesh.count(); ++p) {
      mixing.emplace_back(states[p].vectors.adjoint() * exponential(0.2 * turn(p + 100)) *
                          exponential(step * turn(p)));
    }
    return overlaps.mixed(mixing);
  };
  const auto gradient = spread_gradient(at(0), model.centres, moments(at(0), model.centres));
  double slope = 0;
  for (Index p = 0; p < mesh.count(); ++p)
    slope += (gradient[p].adjoint() * turn(p)).trace().real();
  const double difference =
      moments(at(1e-5), model.centres).total() - moments(at(-1e-5), model.centres).total();
  EXPECT_NEAR(difference / 2e-5, slope, 1e-6 * std::abs(slope));
}

TEST(WannierPaper, HasThePapersSpreadsAndCentres) {
  const model::Model& model = paper_model();
  const std::array spreads{0.0445, 0.3291, 0.0330, 0.0330};
  for (Index n = 0; n < 4; ++n) {
    EXPECT_NEAR(model.moments.spreads[n], spreads[n], 5e-5);
    EXPECT_LT((model.moments.centres[n] - (n == 1 ? Vec2(-0.5, -0.5) : Vec2(0, 0))).norm(), 1e-6);
  }
  // The history holds the spread at the start, and after each iteration.
  EXPECT_LE(model.history.size() - 1, 14U);
  EXPECT_TRUE(std::ranges::is_sorted(model.history, std::greater()));
}

TEST(WannierPaper, Wannier90sDefinitionGivesItsSpreads) {
  const bands::ReducedBasis& solver = paper_solvers().get(crystal::Medium::kReference, 5, 4).solver;
  const Orbitals orbitals =
      localise_groups(self(), paper_crystal(), solver, {24, 0.5}, {{0, 1}, {1, 3}}, {});
  const Overlaps overlaps =
      compute_overlaps(self(), solver, orbitals.mesh, orbitals.states).mixed(orbitals.mixing);
  // Wannier90 has 1 − |M|² where the paper has −ln |M|². The expected spreads are those at
  // its own minimum. The total is stationary there, so it agrees more closely than each spread.
  double total = 0;
  for (const auto& [n, expected] : {std::pair{1, 0.3209}, {2, 0.0327}, {3, 0.0327}}) {
    double spread = orbitals.moments.spreads[n];
    for (const Matrix& m : overlaps.matrices) {
      spread += overlaps.neighbours[0].weight *
                (1 - std::norm(m(n, n)) + std::log(std::norm(m(n, n)))) / 576;
    }
    EXPECT_NEAR(spread, expected, 5e-4);
    total += spread;
  }
  EXPECT_NEAR(total, 0.3863, 1e-4);
}

TEST(WannierPaper, FunctionsAreRealOrthonormalAndOrientedAsInThePaper) {
  const Functions& w = paper_model().functions;
  const auto cell = paper_crystal().sample(Functions::kSamples, Functions::kSamples);
  const RealMatrix weight = RealMatrix::NullaryExpr(w.points(), w.points(), [&](Index i, Index j) {
    const crystal::Material& m = cell[(i + 16) % 32 + 32 * ((j + 16) % 32)];
    return m.epsilon * m.mu_tilde() / (32 * 32);
  });
  for (Index m = 0; m < 4; ++m) {
    EXPECT_LT(w.values[m].imag().norm(), 1e-4 * w.values[m].norm());
    for (Index n = 0; n <= m; ++n) {
      const Complex product =
          w.values[m].conjugate().cwiseProduct(w.values[n]).cwiseProduct(weight).sum();
      EXPECT_NEAR(std::abs(product), m == n ? 1 : 0, 5e-3);
    }
  }
  EXPECT_GT(w.at(0, {0, 0}).real(), 0.5);
  EXPECT_GT(w.at(1, {-0.5, -0.5}).real(), 0.5);
  EXPECT_GT(w.at(2, {0.07, 0.07}).real(), 0.5);
  EXPECT_GT(w.at(3, {0.07, -0.07}).real(), 0.5);
  EXPECT_LT(std::abs(w.at(2, {0.07, -0.07})), 1e-4);
}

TEST(WannierPaper, ThePapersStartAndDescentReachTheSameFunctions) {
  const auto build = [](Start start, Minimiser minimiser) {
    model::Settings settings = paper_settings();
    settings.mesh = 8;
    settings.wannier = {start, {minimiser}};
    return model::build(self(), paper_solvers(), settings, silent());
  };
  const model::Model expected = build(Start::kProjection, Minimiser::kLbfgs);
  for (const auto& [start, minimiser] : {std::pair{Start::kProjection, Minimiser::kDescent},
                                         {Start::kRescaling, Minimiser::kDescent},
                                         {Start::kRescaling, Minimiser::kLbfgs}}) {
    const model::Model other = build(start, minimiser);
    EXPECT_GT(other.history.size(), expected.history.size());
    EXPECT_NEAR(other.moments.total(), expected.moments.total(), 1e-5);
    for (Index n = 0; n < 4; ++n)
      EXPECT_LT(distance(other.functions.values[n], expected.functions.values[n]), 0.01);
  }
}

TEST(WannierPaper, TooFewIterationsAreAnError) {
  model::Settings settings = paper_settings();
  settings.mesh = 8;
  settings.wannier.minimiser.max_iterations = 2;
  EXPECT_THROW(model::build(self(), paper_solvers(), settings, silent()), Error);
}

}  // namespace
}  // namespace gyrowave::wannier

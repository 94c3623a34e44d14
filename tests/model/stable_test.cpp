#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/parameters.hpp"
#include "gyrowave/model/positivity.hpp"
#include "gyrowave/strip/lattice/census.hpp"
#include "support/exact_bands.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::model {

namespace {

using namespace fixtures;

void expect_stable(const Model& model) {
  EXPECT_TRUE(model.certificate.stable);
  EXPECT_EQ(model.certificate.growth_rate, 0);
  EXPECT_NEAR(eigenvalues_hermitian(bloch_matrix(model.lattice_model.hoppings, {0, 0}))[0], 0,
              1e-12);
  for (const Complex z : Vector(random_matrix(1, 200, 1))) {
    for (const double scale : {1.0, 1e-3}) {
      const Matrix n = bloch_matrix(model.lattice_model.hoppings, scale * Vec2(z.real(), z.imag()));
      EXPECT_LT(distance(n, n.adjoint()), 1e-13);
      EXPECT_GT(eigenvalues_hermitian(n)[0], 0);
    }
  }
}

void expect_bands(const Model& model, const std::vector<int>& chern, double error) {
  expect_stable(model);
  for (std::size_t n = 0; n < chern.size(); ++n) {
    EXPECT_LT(model.certificate.band_error[n], error) << n;
    EXPECT_EQ(model.certificate.survey.chern()[n], chern[n]);
  }
}

/// A row of the table in docs/validation.md: the band errors in %, and the field overlaps.
void expect_stated_accuracy(const Model& model, const std::vector<std::string>& percent,
                            const std::vector<std::string>& overlaps) {
  ASSERT_EQ(model.kept, std::ssize(percent));
  for (std::size_t n = 0; n < percent.size(); ++n) {
    EXPECT_PRED2(rounds_to_at_most, 100 * model.certificate.band_error[n], percent[n]) << n;
    EXPECT_PRED2(rounds_to_at_least, model.certificate.field_overlap[n], overlaps[n]) << n;
  }
}

TEST(ModelStable, FourOrbitalsAtReachTwo) {
  const Certificate& certificate = stable_model().certificate;
  expect_bands(stable_model(), {0, 1, -2}, 0.0023);
  expect_stated_accuracy(stable_model(), {"0.22", "0.21", "0.22"}, {"0.997", "0.995", "0.984"});
  EXPECT_PRED2(rounds_to, certificate.survey.gaps.at(1).range.low, "0.52495");
  EXPECT_PRED2(rounds_to, certificate.survey.gaps.at(1).range.high, "0.57104");
  EXPECT_EQ(certificate.trusted.value().low, 0);
  EXPECT_NEAR(certificate.trusted.value().high, 0.619, 0.002);
  EXPECT_NE(certificate.remarks.at(0).find("band 4"), std::string::npos);
  const BulkSolver bulk(stable_model().lattice_model);
  EXPECT_LT(distance(bulk.eigenvalues({0.31, 0.12}), bulk.eigenvalues({-0.12, 0.31})), 1e-12);
}

TEST(ModelStable, FourOrbitalsAtThePapersCost) {
  expect_bands(stable_model(4, 1), {0, 1, -2}, 0.03);
  expect_stated_accuracy(stable_model(4, 1), {"2.97", "2.93", "2.93"}, {"0.996", "0.974", "0.945"});
  for (const Index terms : stable_model(4, 1).lattice_model.terms()) EXPECT_LE(terms, 19);
}

TEST(ModelStable, SixOrbitalsAtReachThree) {
  const Model& model = stable_model(6, 3);
  expect_bands(model, {0, 1, -2, 3}, 1e-4);
  expect_stated_accuracy(model, {"0.005", "0.005", "0.005", "0.007"},
                         {"0.9997", "0.9989", "0.9988", "0.9995"});
  // The certificate compares with the plane waves; this comparison does without them.
  const Vec2 k(0.375, 0.375);
  EXPECT_LT(largest_relative_error(BulkSolver(model.lattice_model).frequencies(k).head(4),
                                   exact_bands(paper_crystal(), k, 4)),
            1e-4);
}

TEST(ModelStable, EachGapHasItsChiralMode) {
  for (const Model* model : {&stable_model(4, 1), &stable_model(), &stable_model(6, 3)}) {
    for (const auto& [index, chern] : {std::pair{1, 1}, {2, -1}}) {
      const zone::Gap& gap = model->certificate.survey.gaps.at(index);
      const strip::Census census = strip::count_chiral_modes(self(), model->lattice_model, {},
                                                             {gap.above, gap.range, chern});
      EXPECT_TRUE(census.agrees());
      EXPECT_EQ(census.top.clockwise + census.top.anticlockwise, 1);
    }
  }
}

Settings quick_settings() {
  Settings settings;
  settings.mesh = 12;
  return settings;
}

TEST(Model, AToleranceTakesTheSmallestReachThatMeetsIt) {
  bands::SolverCache solvers(self(), paper_crystal(), 10, silent());
  Settings settings = quick_settings();
  settings.tolerance = 0.01;
  const Model chosen = build(self(), solvers, settings, silent());
  expect_bands(chosen, {0, 1, -2}, 0.01);
  settings.reach = chosen.reach - 0.01;
  EXPECT_TRUE(error_of([&] {
                build(self(), solvers, settings, silent());
              }).starts_with("model.tolerance is not met"));
  settings.kept = 4;
  EXPECT_TRUE(
      error_of([&] { build(self(), solvers, settings, silent()); }).starts_with("model.bands"));
}

TEST(Model, OtherCrystalsGetStableModelsWithTheirSymmetry) {
  crystal::Crystal lopsided = quick_crystal(Lattice({1, 0}, {0.2, 1.1}));
  lopsided.rods.push_back({{0.45, 0.3}, 0.15, {4, 2, -1}});
  for (const crystal::Crystal& crystal : {quick_crystal(Lattice::triangular()), lopsided}) {
    bands::SolverCache solvers(self(), crystal, 9, silent());
    Settings settings = quick_settings();
    settings.orbitals = 3;
    const Model model = build(self(), solvers, settings, silent());
    expect_stable(model);
    for (Index n = 0; n < model.kept; ++n) EXPECT_LT(model.certificate.band_error[n], 0.02);
    const BulkSolver bulk(model.lattice_model);
    const double asymmetry = distance(bulk.eigenvalues({0.3, 0.1}), bulk.eigenvalues({0.2, 0.3}));
    EXPECT_EQ(asymmetry < 1e-12, crystal.rods.size() == 1);
  }
}

TEST(Model, ACertificateDistrustsAChangedTopology) {
  bands::SolverCache solvers(self(), paper_crystal(), 10, silent());
  Model model = build(self(), solvers, quick_settings(), silent());
  for (auto& [cell, block] : model.lattice_model.hoppings)
    block = block.conjugate();  // reverses the bias, and keeps the frequencies
  Warnings warnings;
  const Reference reference = make_reference(self(), solvers, crystal::Medium::kMagnetized, 4, 12);
  const Certificate certificate =
      certify(self(), model.lattice_model, model.functions, reference, 3, warnings);
  EXPECT_NE(warnings.text.find("changes the topology"), std::string::npos);
  EXPECT_LT(certificate.trusted.value().high, 0.45);
}

TEST(Model, PositivityIsDecidedBetweenMeshPoints) {
  // The lowest ω² of this model is `offset`. The phases move it to a k that lies on no mesh.
  const auto moved = [](double offset) {
    Hoppings hoppings = membrane(offset).hoppings;
    for (auto& [cell, block] : hoppings) block *= phase(cell.vec().dot(Vec2(0.7123, -1.9)));
    return hoppings;
  };
  EXPECT_TRUE(is_semidefinite(moved(0)));
  EXPECT_TRUE(is_semidefinite(moved(1e-10)));
  EXPECT_FALSE(is_semidefinite(moved(-1e-10)));
}

TEST(Model, ParametersAreOrthonormalAndSymmetric) {
  const crystal::Crystal crystal = quick_crystal(Lattice::triangular());
  std::vector<wannier::Trial> trials;
  for (const wannier::Shell& shell : wannier::candidate_shells(crystal)) {
    if (shell.front().l < 2 && trials.size() < 8)
      trials.insert(trials.end(), shell.begin(), shell.end());
  }
  const Parameters parameters(hopping_pattern(crystal.lattice, wannier::centres_of(trials), 1.1),
                              wannier::symmetry_of(crystal, trials));
  const RealVector x = random_matrix(2, parameters.size(), 1).real();
  const Hoppings hoppings = parameters.hoppings(x);
  double squares = 0;  // the basis is orthonormal
  for (const auto& [cell, block] : hoppings) squares += block.squaredNorm();
  EXPECT_NEAR(squares, x.squaredNorm(), 1e-12 * squares);
  EXPECT_LT(distance(eigenvalues_hermitian(bloch_matrix(hoppings, {0.3, 0.1})),
                     eigenvalues_hermitian(bloch_matrix(hoppings, {0.2, 0.3}))),
            1e-12);
}

TEST(ModelParallel, AStableModelDoesNotDependOnTheRankCount) {
  const auto build_on = [](const parallel::Communicator& comm) {
    bands::SolverCache solvers(comm, quick_crystal(), 7, silent());
    Settings settings;
    settings.mesh = 6;
    settings.reach = 1.5;
    return bloch_matrix(build(comm, solvers, settings, silent()).lattice_model.hoppings,
                        {0.1, 0.2});
  };
  EXPECT_LT(distance(build_on(world()), build_on(self())), 1e-10);
}

}  // namespace

}  // namespace gyrowave::model

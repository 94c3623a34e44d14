#include <fmt/format.h>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/model/storage.hpp"
#include "zone/imported_models.hpp"

namespace gyrowave::zone::trial {
namespace {

/// The _hr.dat text of a model, with every number in this format.
std::string hr_in_format(const model::LatticeModel& model, const std::string& format) {
  std::string text = fmt::format("title\n{}\n{}\n", model.orbitals(), model.hoppings.size());
  const std::string two_numbers = format + " " + format;
  for (std::size_t i = 0; i < model.hoppings.size(); ++i) text += " 1";
  for (const auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      text += fmt::format("\n{} {} 0 {} {} ", cell.m, cell.n, i % block.rows() + 1,
                          i / block.rows() + 1) +
              fmt::format(fmt::runtime(two_numbers), block(i).real(), block(i).imag());
    }
  }
  return text;
}

model::LatticeModel in_random_basis(model::LatticeModel model) {
  const Matrix u = nearest_isometry(fixtures::random_matrix(5, model.orbitals(), model.orbitals()));
  for (auto& [cell, block] : model.hoppings) block = u.adjoint() * block * u;
  return model;
}

TEST(ZoneParallel, ASmallGapDoesNotDependOnTheZeroOrTheUnitOfEnergy) {
  for (const auto& [unit, zero] : {std::pair{1.0, 100.0}, {1, -1e6}, {1e-6, 1}, {1e6, 0}}) {
    const Survey survey = surveyed(rescaled(off_mesh(two_bands(1.997)), unit, zero));
    ASSERT_EQ(survey.gaps.size(), 1U) << unit << " " << zero;
    EXPECT_NEAR((survey.gaps[0].range.low - zero) / unit, -0.003, 1e-8);
    EXPECT_NEAR((survey.gaps[0].range.high - zero) / unit, 0.003, 1e-8);
    EXPECT_EQ(survey.chern(), (Cherns{1, -1}));
  }
}

TEST(Zone, GapsAreFoundDownToTheRoundingAndConesTouch) {
  for (const double zero : {0.0, 1e6}) {
    for (const double mass : {1e-4, 1e-7, -1e-7, 0.0}) {
      const model::LatticeModel near = in_random_basis(off_mesh(two_bands(2 - mass)));
      const Cherns expected = mass == 0 ? Cherns(2) : mass > 0 ? Cherns{1, -1} : Cherns{0, 0};
      const Survey alone = surveyed(rescaled(near, 1, zero));
      EXPECT_EQ(alone.chern(), expected) << zero << " " << mass;
      ASSERT_EQ(alone.gaps.size(), mass == 0 ? 0U : 1U);
      if (mass != 0) {
        EXPECT_NEAR(alone.gaps[0].range.width(), 2 * std::abs(mass), 1e-9);
      }
      const Survey beside = surveyed(side_by_side(near, rescaled(empty_model(1), 1, zero + 5)));
      EXPECT_EQ(beside.gap_chern(1), expected[0]) << zero << " " << mass;
    }
  }
  EXPECT_EQ(surveyed(off_mesh(two_bands(2 - 1e-10))).chern(), (Cherns{1, -1}));
}

TEST(Zone, AGapThatTheFilesDigitsOpenIsNone) {
  const auto gaps_of = [](const model::LatticeModel& model, const std::string& format) {
    const model::BulkSolver solver(exchange::import_model({{"", hr_in_format(model, format)}}, {}));
    return survey_zone(fixtures::world(), solver, 12, 2, fixtures::silent()).gaps.size();
  };
  for (const std::string format : {"{:.6f}", "{:.5e}", "{:.10f}", "{}"}) {
    EXPECT_EQ(gaps_of(in_random_basis(off_mesh(two_bands(2))), format), 0U) << format;
    EXPECT_EQ(gaps_of(in_random_basis(off_mesh(two_bands(1.9999))), format), 1U) << format;
  }
  // Hoppings that are round numbers, such as 0.500000, count as exact, so a tiny gap is kept.
  EXPECT_EQ(gaps_of(two_bands(1.999999), "{:.6f}"), 1U);
  EXPECT_EQ(gaps_of(two_bands(1.999999), "{}"), 1U);
}

TEST(Zone, BeingHermitianDoesNotDependOnTheZeroOrTheUnitOfEnergy) {
  model::LatticeModel skewed = two_bands(1);
  skewed.hoppings[{1, 0}] *= 1.001;
  model::LatticeModel rounded = two_bands(1);
  rounded.hoppings[{1, 0}] *= 1 + 1e-7;
  for (const auto& [unit, zero] : {std::pair{1.0, 0.0}, {1, -1e6}, {1e-6, 1}, {1e6, 0}}) {
    EXPECT_FALSE(imported(rescaled(skewed, unit, zero)).is_hermitian()) << unit << " " << zero;
    const model::LatticeModel mended = imported(rescaled(rounded, unit, zero));
    EXPECT_TRUE(mended.is_hermitian()) << unit << " " << zero;
    const Interval bounds = model::spectral_bounds(mended).real;
    EXPECT_NEAR((bounds.low - zero) / unit, -3.01, 0.01);
    EXPECT_NEAR((bounds.high - zero) / unit, 3.01, 0.01);
  }
}

TEST(Zone, LongHoppingsAreNotAliased) {
  for (const auto& [r, mesh] :
       {std::pair{Cell{12, 1}, 12}, {{1, 24}, 24}, {{36, 1}, 12}, {{6, 4}, 2}}) {
    const Survey survey = surveyed(off_mesh(two_bands(1.5, 1, r)), mesh);
    EXPECT_EQ(survey.gap_chern(1), r.m * r.n);
    ASSERT_EQ(survey.gaps.size(), 1U);
    EXPECT_NEAR(survey.gaps[0].range.high, 0.5, 1e-9);
    EXPECT_EQ(survey.frequencies.cols(), mesh * mesh);
  }
  // The long hoppings must also be noticed beside a band whose short hoppings are far larger.
  model::LatticeModel wide = rescaled(empty_model(1), 1, 1e4);
  add_term(wide, {1, 0}, Matrix::Constant(1, 1, 1e3));
  const model::LatticeModel both = side_by_side(two_bands(1, 1, {12, 1}), wide);
  EXPECT_EQ(surveyed(both).gap_chern(1), 12);
  EXPECT_EQ(surveyed(in_random_basis(both)).gap_chern(1), 12);
}

TEST(Zone, HofstadtersGapsHaveTheirChernNumbers) {
  // With the flux 1/q through each cell, the gap above band r < q/2 has the Chern number −r.
  constexpr Index kSites = 21;
  model::LatticeModel model = empty_model(kSites);
  for (Index p = 0; p < kSites; ++p) {
    Matrix hop = Matrix::Zero(kSites, kSites);
    hop(p, (p + 1) % kSites) = 1;
    add_term(model, {(p + 1) / kSites, 0}, hop);
    hop.setZero();
    hop(p, p) = phase(kTwoPi * static_cast<double>(p) / kSites);
    add_term(model, {0, 1}, hop);
  }
  const Survey survey = surveyed(model);
  for (Index r = 1; r <= kSites / 2; ++r) EXPECT_EQ(survey.gap_chern(r), -r);
}

TEST(Zone, TinyLongHoppingsCostNothing) {
  model::LatticeModel model = two_bands(1);
  add_term(model, {60, -45}, pauli(1e-6, 0, 1e-6));
  EXPECT_EQ(surveyed(model, 24).added_points, 0);
}

TEST(Zone, ACentreFarFromTheCellChangesNoChernNumber) {
  model::LatticeModel model = two_bands(1);
  model.centres[1] = {12, -5.5};
  EXPECT_EQ(surveyed(model).chern(), (Cherns{1, -1}));
}

TEST(ZoneParallel, FluxHiddenInsideOnePlaquetteIsFound) {
  // The bands are inverted within a tenth of a plaquette, and hardly mix outside it. A tilt
  // closes the gap, but leaves them apart at every k.
  const model::LatticeModel hidden = off_mesh(two_bands(2 - 1e-3, 1e-2), {0.04, 0.043});
  EXPECT_EQ(surveyed(hidden).chern(), (Cherns{1, -1}));
  model::LatticeModel tilted = hidden;
  add_term(tilted, {1, 0}, Matrix::Identity(2, 2) * 3 * kI);
  const Survey survey = surveyed(tilted);
  EXPECT_TRUE(survey.gaps.empty());
  EXPECT_EQ(survey.chern(), (Cherns{1, -1}));
}

TEST(Zone, TwoConesInOnePlaquetteBothCount) {
  // d = (cos a − cos k₁ + 1 − cos k₂, sin k₂, mass sin k₁) has cones at k₁ = ±a, with half a flux
  // quantum each, of the same sign. Bringing them together, with a small a, must not change
  // the Chern number.
  const auto pair_at = [](double a, double mass) {
    model::LatticeModel model = empty_model(2);
    add_term(model, {}, pauli((1 + std::cos(a)) / 2, 0, 0));
    add_term(model, {1, 0}, pauli(-0.5, 0, 0) - 0.5 * kI * pauli(0, 0, mass));
    add_term(model, {0, 1}, pauli(-0.5, 0, 0) - 0.5 * kI * pauli(0, 1, 0));
    return surveyed(off_mesh(model));
  };
  const Cherns apart = pair_at(1.5, 1).chern();
  EXPECT_EQ(std::abs(apart[0].value()), 1);
  EXPECT_EQ(pair_at(0.02, 0.01).chern(), apart);
  EXPECT_EQ(pair_at(0.001, 0.01).chern(), apart);
  EXPECT_EQ(pair_at(0.02, 0).chern(), Cherns(2));
}

TEST(ZoneParallel, AFlatBandAndConesAtZeroEnergyFormOneGroup) {
  model::LatticeModel lieb = empty_model(3);
  for (const auto& [edge, cell] : {std::pair{1, Cell{}}, {1, {-1, 0}}, {2, {}}, {2, {0, -1}}}) {
    Matrix bond = Matrix::Zero(3, 3);
    bond(0, edge) = 1;
    add_term(lieb, cell, bond);
  }
  for (const model::LatticeModel& model : {lieb, off_mesh(lieb)}) {
    fixtures::Warnings warnings;
    const Survey survey = surveyed(model, 12, warnings);
    EXPECT_TRUE(survey.gaps.empty());
    ASSERT_EQ(survey.groups.size(), 1U);
    EXPECT_EQ(survey.groups[0].chern, 0);
    EXPECT_EQ(warnings.text, "");
  }
}

TEST(Zone, DegeneratePairsAndNodalLinesKeepTheGapsChernNumber) {
  const model::LatticeModel up = off_mesh(two_bands(1));
  // The second copy is the same, or crosses the first along lines.
  for (const model::LatticeModel& down : {up, two_bands(1.2)}) {
    const Survey survey = surveyed(in_random_basis(side_by_side(up, down)));
    ASSERT_EQ(survey.groups.size(), 2U);
    EXPECT_EQ(survey.gap_chern(2), 2);
    EXPECT_TRUE(survey.unresolved.empty());
  }
  const Survey split = surveyed(in_random_basis(side_by_side(up, rescaled(up, 1, 1e-6))));
  EXPECT_EQ(split.chern(), (Cherns{1, 1, -1, -1}));
}

TEST(Zone, ANarrowGapAlongALineHasItsChernNumber) {
  for (const double coupling : {1e-3, 1e-6}) {
    const Survey survey = surveyed(in_random_basis(off_mesh(two_bands(1, coupling))));
    ASSERT_EQ(survey.gaps.size(), 1U);
    // On the line cos k₁ + cos k₂ = −1, sin² k₁ + sin² k₂ is least, 1, at (π, π/2).
    EXPECT_NEAR(survey.gaps[0].range.high, coupling, 1e-8);
    EXPECT_EQ(survey.chern(), (Cherns{1, -1}));
  }
}

/// A lattice model that the survey treats as a crystal: it may have more bands than are computed.
class AsCrystal final : public BlochSolver {
 public:
  explicit AsCrystal(const model::LatticeModel& model) : bulk_(model) {}
  const Lattice& lattice() const override { return bulk_.lattice(); }
  Index bands() const override { return bulk_.bands(); }
  bool complete() const override { return false; }
  Scale scale() const override { return bulk_.scale(); }
  Vector eigenvalues(const Vec2& k) const override { return bulk_.eigenvalues(k); }
  BlochStates states(const Vec2& k) const override { return bulk_.states(k); }
  Matrix overlap(const BlochStates& a, const BlochStates& b, const Vec2& step) const override {
    return bulk_.overlap(a, b, step);
  }

 private:
  model::BulkSolver bulk_;
};

TEST(ZoneParallel, FluxThatCannotBeResolvedMakesAGroupAndAWarning) {
  const model::LatticeModel line = off_mesh(two_bands(1, 2e-4));
  const AsCrystal solver(side_by_side(line, rescaled(empty_model(1), 1, 9)));
  fixtures::Warnings warnings;
  const Survey closed = survey_zone(fixtures::world(), solver, 12, 2, warnings, Wilson::kLoops);
  EXPECT_EQ(closed.unresolved, std::vector<Index>{1});
  EXPECT_EQ(closed.chern(), Cherns(2));
  EXPECT_EQ(closed.gap_chern(2), 0);
  EXPECT_TRUE(warnings.text.starts_with("bands 1 to 2 come too close")) << warnings.text;
  const Survey open = survey_zone(fixtures::world(), solver, 12, 1, warnings, Wilson::kLoops);
  EXPECT_FALSE(open.groups.at(0).closed);
  EXPECT_EQ(open.chern(), Cherns(1));
}

TEST(ZoneParallel, AModelWithoutFluxKeepsItsGapsAndHasNoChernNumbers) {
  const model::LatticeModel model = imported(off_mesh(two_bands(1.5, 1, {5, 1})));
  const model::Model adopted = model::adopt(
      fixtures::world(), model, survey_gaps(fixtures::world(), model::BulkSolver(model), 4, 2));
  EXPECT_EQ(adopted.certificate.survey.chern(), Cherns(2));
  EXPECT_NEAR(adopted.certificate.lowest_eigenvalue, -3.5, 1e-9);
  const fixtures::Scratch folder;
  io::File file = io::File::create(fixtures::world(), folder / "model.h5");
  model::write(file, adopted);
  file.close();
  const auto gaps = model::read(io::File::open(fixtures::world(), folder / "model.h5")).gaps;
  ASSERT_EQ(gaps.size(), 1U);
  EXPECT_NEAR(gaps[0].range.high, 0.5, 1e-9);
  EXPECT_FALSE(gaps[0].chern_known);
  EXPECT_FALSE(gaps[0].in_crystal().has_value());
}

}  // namespace
}  // namespace gyrowave::zone::trial

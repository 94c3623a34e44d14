#include <gtest/gtest.h>

#include <sstream>
#include "gyrowave/core/error.hpp"
#include "gyrowave/exchange/export.hpp"
#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/storage.hpp"
#include "gyrowave/model/wall.hpp"
#include "support/fixtures.hpp"
#include "support/stated_figures.hpp"

namespace gyrowave::model {
namespace {

using namespace fixtures;

using Cherns = std::vector<std::optional<int>>;

void expect_errors(const Model& model, const std::array<const char*, 4>& percent) {
  for (Index n = 0; n < 4; ++n) {
    EXPECT_PRED2(rounds_to, 100 * model.certificate.band_error[n], percent[n]) << n;
    EXPECT_LT(model.certificate.inversion_error[n], 1e-6);
  }
  EXPECT_EQ(model.certificate.survey.chern(), (Cherns{0, 1, -2, 1}));
}

TEST(ModelPaper, ReproducesTableTwoAndTheGaps) {
  const Model& model = paper_model();
  EXPECT_EQ(model.lattice_model.terms(), (std::vector<Index>{19, 17, 19, 19}));
  expect_errors(model, {"36.60", "11.47", "2.88", "7.63"});
  const std::vector<zone::Gap>& gaps = model.certificate.survey.gaps;
  ASSERT_EQ(gaps.size(), 3U);
  EXPECT_PRED2(rounds_to, gaps[1].range.low, "0.5474");
  EXPECT_PRED2(rounds_to, gaps[1].range.high, "0.5686");
  EXPECT_PRED2(rounds_to, gaps[2].range.low, "0.5922");
  EXPECT_PRED2(rounds_to, gaps[2].range.high, "0.6042");
  EXPECT_PRED2(rounds_to, model.certificate.growth_rate, "1.7e-3");
  expect_errors(build(self(), paper_solvers(), paper_settings(2), silent()),
                {"16.06", "3.29", "2.46", "2.78"});
  expect_errors(build(self(), paper_solvers(), paper_settings(3), silent()),
                {"7.08", "2.66", "2.27", "2.51"});
}

TEST(ModelPaper, WithoutTheMagneticTermItConvergesToTheReferenceMedium) {
  Settings settings = paper_settings(8);
  settings.magnetic = false;
  const Model model = build(self(), paper_solvers(), settings, silent());
  EXPECT_TRUE(model.lattice_model.is_hermitian());
  EXPECT_EQ(model.certificate.survey.chern(), (Cherns{0, {}, {}, {}}));
  for (Index n = 1; n < 4; ++n) EXPECT_LT(model.certificate.band_error[n], 1e-3);
}

TEST(ModelPaper, SeparatingBandOneKeepsTheTopologicalGap) {
  Settings settings = paper_settings();
  settings.separate_band1 = true;
  const Model model = build(self(), paper_solvers(), settings, silent());
  EXPECT_EQ(model.lattice_model.terms(), (std::vector<Index>{5, 13, 14, 14}));
  EXPECT_EQ(model.certificate.survey.chern(), (Cherns{0, 1, -2, 1}));
  EXPECT_NEAR(model.certificate.survey.gaps.at(1).range.middle(), 0.558, 0.005);
}

TEST(ModelPaper, BandsThatTouchOthersAreRefused) {
  Settings settings = paper_settings();
  settings.orbitals = 3;
  EXPECT_TRUE(error_of([&] {
                build(self(), paper_solvers(), settings, silent());
              }).starts_with("model.orbitals"));
}

TEST(ModelPaper, FilesHoldTheHoppingsExactly) {
  const LatticeModel& model = paper_model().lattice_model;
  const Scratch scratch(self());
  io::File file = io::File::create(self(), scratch / "model.h5");
  write(file, paper_model());
  const StoredModel stored = read(file);
  EXPECT_EQ(stored.lattice_model.hoppings, model.hoppings);
  EXPECT_EQ(stored.gaps.at(2).chern, -1);

  std::istringstream text(exchange::hr_text(model));
  std::string comment;
  Index size = 0;
  Index cells = 0;
  std::getline(text, comment) >> size >> cells;
  for (Index i = 0, degeneracy = 0; i < cells && text >> degeneracy; ++i) EXPECT_EQ(degeneracy, 1);
  Index lines = 0;
  std::array<Index, 5> i{};
  for (Vec2 z; text >> i[0] >> i[1] >> i[2] >> i[3] >> i[4] >> z[0] >> z[1]; ++lines) {
    EXPECT_EQ(model.hoppings.at({i[0], i[1]})(i[3] - 1, i[4] - 1), Complex(z[0], z[1]));
  }
  EXPECT_EQ(lines, cells * size * size);
}

TEST(ModelPaper, WallsKeepThePapersRows) {
  using parallel::Range;
  const LatticeModel& model = paper_model().lattice_model;
  EXPECT_EQ(cut_extent(model, 1, 25, {}).kept,
            (std::vector<Range>{{-25, 26}, {-24, 26}, {-25, 26}, {-25, 26}}));
  EXPECT_EQ(cut_extent(model, 1, 25, {0.5, 0}).kept[1], (Range{-25, 26}));
  EXPECT_EQ(cut_extent(model, 1, 25, {0.5, 0.5}).cells, (Range{-25, 27}));
  EXPECT_THROW(cut_extent(model, 1, 0, {-1, -1}), InputError);
}

TEST(ModelParallel, OrbitalsDoNotDependOnTheRankCount) {
  const auto build_on = [](const parallel::Communicator& comm) {
    bands::SolverCache solvers(comm, paper_crystal(), 9, silent());
    Settings settings = paper_settings();
    settings.mesh = 7;
    return build(comm, solvers, settings, silent());
  };
  const Model shared = build_on(world());
  const Model alone = build_on(self());
  for (const auto& [cell, block] : alone.lattice_model.hoppings) {
    EXPECT_LT(distance(shared.lattice_model.hoppings.at(cell), block), 1e-10);
  }
  for (Index n = 0; n < 4; ++n)
    EXPECT_LT(distance(shared.functions.values[n], alone.functions.values[n]), 1e-10);
}

}  // namespace
}  // namespace gyrowave::model

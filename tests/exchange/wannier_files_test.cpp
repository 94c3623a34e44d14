// WannierTools' sparse layout, and centres that Wannier90 moved into the home cell.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "gyrowave/exchange/export.hpp"
#include "gyrowave/exchange/home_cell.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::exchange {
namespace {

const std::string sparse_terms =
    "-1 0 0 1 2 2.0 0.5\n0 0 0 1 1 0.3 0.0\n0 0 0 2 1 1.0 0.0\n0 0 0 1 2 1.0 0.0\n"
    "1 0 0 2 1 2.0 -0.5\n";

model::Hoppings read_text(const std::string& text) {
  return import_model({{"x_hr.dat", text}}, {}).hoppings;
}

TEST(Exchange, TheSparseLayoutIsReadWithAnyOfItsHeaders) {
  const Matrix hop = (Matrix(2, 2) << 0, Complex(2, 0.5), 0, 0).finished();
  const model::Hoppings expected{
      {{-1, 0}, hop}, {{0, 0}, (Matrix(2, 2) << 0.3, 1, 1, 0).finished()}, {{1, 0}, hop.adjoint()}};
  for (const std::string header :
       {"! title\n5 ! lines\n2 ! orbitals\n3 ! vectors\n1 1 1\n", "t\n5\n2\n3\n1\n1\n1\n",
        "t\n5\n2\n4\n1 1 1 1\n", "t\n5\n2\n3\n", "t\n5\n2\n"})
    EXPECT_EQ(read_text(header + sparse_terms), expected) << header;
  EXPECT_EQ(read_text("t\n5\n2\n3\n2 1 2\n" + sparse_terms).at({-1, 0}), hop / 2);
  EXPECT_EQ(read_text("t\n6\n2\n" + sparse_terms + "0 0 0 1 1 0.2 0.0\n").at({})(0), 0.5);
  // Two orbitals and one lattice vector, or two hoppings of one orbital: the length decides.
  EXPECT_EQ(read_text("t\n2\n1\n2\n1 0 0 1 1 1.0 0.0\n-1 0 0 1 1 1.0 0.0\n").at({}).rows(), 1);
}

TEST(Exchange, ABadSparseFileIsRefusedWithItsLayoutAndLine) {
  const auto error_with = [](const std::string& text) {
    return fixtures::error_of([&] { read_text(text); });
  };
  for (const auto& [header, line] : {std::pair{"t\n900\n2\n3\n1 1 1\n", 10}, {"t\n900\n2\n", 8}}) {
    EXPECT_EQ(error_with(header + sparse_terms),
              fmt::format("x_hr.dat, line {}: the file ends here, before hopping 6 of 900 in "
                          "WannierTools' sparse layout",
                          line));
  }
  EXPECT_TRUE(error_with("t\n7\n2\n3\n1 1 1\n" + sparse_terms).ends_with("sparse layout"));
  EXPECT_TRUE(error_with("t\n4\n2\n3\n1 1 1\n" + sparse_terms).starts_with("x_hr.dat, line 10"));
  EXPECT_TRUE(error_with("t\n5\n2\n4\n2 1 1 2\n" + sparse_terms).ends_with("belongs to which"));
  EXPECT_TRUE(error_with("t\n5\n600\n3\n1 1 1\n" + sparse_terms).ends_with("500 at most"));
}

/// A model whose hoppings fall off with distance, and whose centres lie around the origin.
model::LatticeModel local_model(int seed) {
  model::LatticeModel model = fixtures::random_model(seed, 2 + seed, 1.6, true);
  for (auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      const Vec2 bond = model.position(cell, i / block.rows()) - model.centres[i % block.rows()];
      if (block(i) != 0.0) block(i) *= std::exp(-3 * bond.norm()) / std::abs(block(i));
    }
  }
  return model;
}

/// Its files, with the centres in the home cell and these lines in .win.
ImportFiles translated_files(model::LatticeModel model, const std::string& keywords) {
  for (Vec2& centre : model.centres)
    centre -= model.lattice.position(Vec2(model.lattice.fraction(centre).array().floor()));
  return {{"x_hr.dat", hr_text(model)},
          {},
          TextFile{"x_centres.xyz", centres_text(model)},
          TextFile{"x.win", keywords + "\n" + cell_text(model.lattice, 9)}};
}

/// How far the centres are from the model's, but for a translation of them all.
double misplacement(const model::LatticeModel& found, const model::LatticeModel& model) {
  double worst = 0;
  for (Index p = 0; p < model.orbitals(); ++p) {
    const Vec2 error = found.centres[p] - found.centres[0] - model.centres[p] + model.centres[0];
    worst = std::max({worst, error.norm(), (found.rods[p] - found.centres[p]).norm()});
  }
  return worst;
}

TEST(Exchange, TranslatedCentresAreMovedBack) {
  int seed = 0;
  for (const std::string keyword :
       {"translate_home_cell = true", "TRANSLATE_HOME_CELL : .TRUE.", "translate_home_cell T",
        "  Translate_Home_Cell=.t. ! moved", "translate_home_cell:t"}) {
    const model::LatticeModel model = local_model(++seed);
    const model::LatticeModel back = import_model(translated_files(model, keyword), {});
    EXPECT_LT(misplacement(back, model), 1e-12) << keyword;
    EXPECT_TRUE(back.hoppings == model::hermitian_part(model.hoppings));
  }
}

TEST(Exchange, CentresInTheWrongCellsGetAWarningIfNothingExplainsThem) {
  const model::LatticeModel model = local_model(3);
  const auto warning_for = [](const ImportFiles& files) {
    fixtures::Warnings warnings;
    check_centres(files, import_model(files, {}), warnings);
    return warnings.text;
  };
  for (const std::string keyword :
       {"", "translate_home_cell = .false.", "! translate_home_cell = true"}) {
    const ImportFiles files = translated_files(model, keyword);
    EXPECT_GT(misplacement(import_model(files, {}), model), 0.5);
    EXPECT_TRUE(warning_for(files).starts_with("the centres in x_centres.xyz seem")) << keyword;
  }
  ImportFiles files = translated_files(model, "translate_home_cell = true");
  EXPECT_EQ(warning_for(files), "");
  files = translated_files(model, "");
  files.centres = {"", centres_text(model)};
  EXPECT_EQ(warning_for(files), "");
}

TEST(Exchange, TheImagesInWsvecKnowTheCellsWhereTheHoppingsMislead) {
  // A chain on a mesh of three points, with centres at 0.1 and −0.6. Its only hopping is not its
  // shortest. From orbital 1 to 2 the nearest image of R = −1 is 2, and back, that of 1 is −2.
  std::string hr = "chain\n2\n3\n1 1 1\n";
  std::string wsvec = "## images\n";
  for (const int r : {-1, 0, 1}) {
    for (const auto& [m, n] : {std::pair{1, 1}, {2, 1}, {1, 2}, {2, 2}}) {
      hr += fmt::format("{} 0 0 {} {} {}.0 0.0\n", r, m, n, r == 0 && m != n ? 1 : 0);
      wsvec += fmt::format("{} 0 0 {} {}\n1\n{} 0 0\n", r, m, n, m - n == r ? -3 * r : 0);
    }
  }
  const model::LatticeModel model =
      import_model({{"", hr},
                    TextFile{"", wsvec},
                    TextFile{"", "2\n\nX 0.1 0 0\nX 0.4 0 0\n"},
                    TextFile{"", "translate_home_cell = T\n" + cell_text(Lattice(), 9)}},
                   {});
  EXPECT_NEAR(model.centres[1][0] - model.centres[0][0], -0.7, 1e-12);
}

}  // namespace
}  // namespace gyrowave::exchange

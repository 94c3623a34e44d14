#include "gyrowave/exchange/import.hpp"
#include <gtest/gtest.h>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/exchange/export.hpp"
#include "gyrowave/io/text.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::exchange {

namespace {

using namespace fixtures;

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

const std::string chain =
    "a chain\n2\n3\n2 1 2\n"
    "-1 0 0 1 1 0.0 0.0\n-1 0 0 2 1 0.0 0.0\n-1 0 0 1 2 2.0e0 0.5\n-1 0 0 2 2 0.0 0.0\n"
    "0 0 0 1 1 0.3 0.0\n0 0 0 2 1 1.0e0 0.0\n0 0 0 1 2 1.0e0 0.0\n0 0 0 2 2 -0.3 0.0\n"
    "1 0 0 1 1 0.0 0.0\n1 0 0 2 1 2.0e0 -0.5\n1 0 0 1 2 0.0 0.0\n1 0 0 2 2 0.0 0.0\n";

model::Hoppings hoppings_of(const std::string& text, const ImportSettings& settings = {}) {
  return import_model({{"x_hr.dat", text}}, settings).hoppings;
}

TEST(Exchange, AModelSurvivesItsOwnFiles) {
  for (int seed = 0; seed < 4; ++seed) {
    const model::LatticeModel model = random_model(seed, 1 + seed, 1.7, seed != 2);
    const model::LatticeModel back = import_model({{"", hr_text(model)},
                                                   {},
                                                   TextFile{"", centres_text(model)},
                                                   TextFile{"", cell_text(model.lattice, 9)}},
                                                  {});
    EXPECT_EQ(back.hoppings, model.hoppings);
    EXPECT_FALSE(back.scale.energies);
    EXPECT_LT((back.centres.back() - model.centres.back()).norm(), 1e-14);
    EXPECT_LT(distance(back.lattice.vectors(), model.lattice.vectors()), 1e-14);
  }
}

TEST(Exchange, FilesAsProgramsWriteThemGiveTheSameModel) {
  const model::Hoppings clean = hoppings_of(chain);
  EXPECT_EQ(clean.at({-1, 0})(0, 1), Complex(1, 0.25));
  EXPECT_TRUE(import_model({{"", chain}}, {}).scale.energies);
  for (const auto& [from, to] : std::vector<std::pair<std::string, std::string>>{
           {"\n", "\r\n"},
           {"\n", "  ! note 3\n\n"},
           {"e0", "D+00"},
           {" ", "\t "},
           {"a chain", ""},
           {"a chain\n", ""},
           {"2 1 2\n-", "2\n1\n2\n-"},
           {"2 1 2\n-", "2 1 2 1 1 1 1\n1 1 1 1 1 1 1\n1\n-"},
           {"0.0 0.0", "0 0"},
           {"0 0 0 2 1 1.0e0 0.0\n0 0 0 1 2 1.0e0 0.0",
            "0 0 0 1 2 1.0e0 0.0\n0 0 0 2 1 1.0e0 0.0"}}) {
    EXPECT_EQ(hoppings_of(replaced(chain, from, to)), clean) << to;
  }
}

TEST(Exchange, BadFilesAreRefusedWithTheirLine) {
  const auto error_with = [](const std::string& text) {
    return error_of([&] { hoppings_of(text); });
  };
  EXPECT_TRUE(error_with(chain.substr(0, chain.rfind("1 0 0 1 2")))
                  .starts_with("x_hr.dat, line 14: the file ends here, before hopping 11 of 12"));
  EXPECT_TRUE(error_with(chain.substr(0, chain.size() - 5)).starts_with("x_hr.dat, line 16"));
  EXPECT_TRUE(error_with(replaced(chain, "-0.3", "NaN")).starts_with("x_hr.dat, line 12"));
  EXPECT_TRUE(
      error_with(replaced(chain, "0 0 0 2 2", "0 0 0 1 1")).starts_with("x_hr.dat, line 12"));
  EXPECT_TRUE(error_with(chain + "2 0 0 1 1 0.1 0.0\n").starts_with("x_hr.dat, line 17"));
}

TEST(Exchange, AThirdDimensionIsTakenAtItsKzAndImagesShareAHopping) {
  const std::string stack =
      "stack\n1\n3\n1 1 1\n0 0 -1 1 1 1.0 0.0\n0 0 0 1 1 5.0 0.0\n0 0 1 1 1 1.0 0.0\n";
  EXPECT_TRUE(error_of([&] { hoppings_of(stack); }).starts_with("model.kz"));
  EXPECT_NEAR(hoppings_of(stack, {{}, 1.0 / 6, {}, {}}).at({})(0).real(), 6, 1e-14);
  const TextFile images{
      "", "## images\n0 0 -1 1 1\n2\n1 0 1\n-1 0 1\n0 0 0 1 1\n1\n0 0 0\n0 0 1 1 1\n1\n0 0 -1\n"};
  EXPECT_NEAR(
      model::bloch_matrix(import_model({{"", stack}, images}, {}).hoppings, {0.5, 0})(0).real(), 5,
      1e-14);
}

TEST(Exchange, TextIsDecodedWhateverItsEncoding) {
  using namespace std::string_literals;
  for (const std::string& bytes : {"a é"s,
                                   "\xEF\xBB\xBF"
                                   "a é"s,
                                   "a \xE9"s,
                                   "\xFF\xFE"
                                   "a\0 \0\xE9\0"s,
                                   "\xFE\xFF\0a\0 \0\xE9"s, "a\0 \0\xE9\0"s})
    EXPECT_EQ(io::decode_text(bytes).text, "a é");
}

}  // namespace

}  // namespace gyrowave::exchange

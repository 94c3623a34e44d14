#include "gyrowave/model/trusted_range.hpp"

#include <gtest/gtest.h>

#include "gyrowave/app/report/summary.hpp"
#include "gyrowave/model/storage.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::model {
namespace {

/// A survey of bands with these ranges and Chern numbers. A band without one touches the next.
zone::Survey survey_with(const std::vector<Interval>& bands,
                         const std::vector<std::optional<int>>& chern) {
  zone::Survey survey{{}, Matrix(std::ssize(bands), 2), {}, {}, {}};
  for (Index n = 0, first = 0; n < std::ssize(bands); ++n) {
    survey.frequencies.row(n) << bands[n].low, bands[n].high;
    if (n > 0 && bands[n].low > bands[n - 1].high)
      survey.gaps.push_back({n, {bands[n - 1].high, bands[n].low}});
    if (!chern[n]) continue;
    survey.groups.push_back({first, n + 1 - first, true, chern[n]});
    first = n + 1;
  }
  return survey;
}

TEST(Model, TheTrustedRangeStopsWhereTheGapsDisagree) {
  const auto trusted = [](const zone::Survey& model, const zone::Survey& crystal) {
    const Interval range = where_gaps_agree({0, 0.8}, model, crystal).value();
    return std::pair(range.low, range.high);
  };
  const auto with_first_gap = [](double low, double high, std::optional<int> first = 0) {
    return survey_with({{0, low}, {high, 0.5}, {0.6, 0.9}}, {first, 1 - first.value_or(0), -1});
  };
  const zone::Survey crystal = with_first_gap(0.3, 0.4);
  EXPECT_EQ(trusted(with_first_gap(0.301, 0.402), crystal), std::pair(0.0, 0.8));
  EXPECT_EQ(trusted(with_first_gap(0.3, 0.42), crystal), std::pair(0.42, 0.8));
  EXPECT_EQ(trusted(with_first_gap(0.32, 0.4), crystal), std::pair(0.32, 0.8));
  EXPECT_EQ(trusted(with_first_gap(0.36, 0.35), crystal), std::pair(0.4, 0.8));

  const zone::Survey touching = with_first_gap(0.3, 0.3, std::nullopt);
  EXPECT_EQ(trusted(with_first_gap(0.2999, 0.3001), touching), std::pair(0.3001, 0.8));
  EXPECT_EQ(trusted(with_first_gap(0.31, 0.29), touching), std::pair(0.0, 0.8));
  EXPECT_EQ(trusted(with_first_gap(0.31, 0.29, 1), touching), std::pair(0.31, 0.8));
}

TEST(Model, TheTrustedBandsOfADispersiveCrystalAreThoseInItsWindow) {
  const std::vector accurate{true, true, false, true};
  EXPECT_EQ(best_run_of_bands(accurate, {true, true, true, true}), (parallel::Range{0, 2}));
  EXPECT_EQ(best_run_of_bands(accurate, {false, false, true, true}), (parallel::Range{3, 4}));
  // A window within a gap holds no band.
  EXPECT_EQ(best_run_of_bands(accurate, {false, false, false, false}), (parallel::Range{0, 2}));
  EXPECT_EQ(best_run_of_bands({false, false}, {true, true}).size(), 0);
}

TEST(ModelPaper, IsNotTrustedInTheGapThatItsCrystalLacks) {
  const Model& model = fixtures::paper_model();
  const Certificate& certificate = model.certificate;
  EXPECT_TRUE(certificate.trusted.value().contains(0.555));
  EXPECT_EQ(certificate.trusted.value().high, certificate.survey.gaps.at(2).range.low);

  const fixtures::Scratch folder(fixtures::self());
  io::File file = io::File::create(fixtures::self(), folder / "model.h5");
  write(file, model);
  file.close();
  strip::Strip strip;
  std::vector<TopologicalGap> old = topological_gaps(certificate.survey, nullptr);
  app::compare_with_crystal(old, app::summarise(model)["model"]);
  for (const auto& gaps : {read(io::File::open(fixtures::self(), folder / "model.h5")).gaps, old}) {
    strip.census = {{gaps.at(1), {}, {}}, {gaps.at(2), {}, {}}};
    strip::Settings settings;
    settings.census = true;
    const app::Json census = app::summarise(strip, settings)["strip"]["census"];
    EXPECT_EQ(census[0].at("in_crystal"), true);
    EXPECT_EQ(census[0].at("crystal_range"), app::Json({gaps[1].range.low, gaps[1].range.high}));
    EXPECT_EQ(census[1].at("in_crystal"), false);
    EXPECT_TRUE(census[1].at("crystal_range").is_null());
  }
}

}  // namespace
}  // namespace gyrowave::model

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "app/harness.hpp"
#include "gyrowave/app/report/report.hpp"
#include "gyrowave/io/format.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::app {
namespace {

using namespace fixtures;

TEST(App, InitWritesEveryShippedCaseWithItsFiles) {
  const Workspace work;
  const std::string list = call({"init"}).out;
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(GYROWAVE_SOURCE_DIR "/input")) {
    const std::string name = entry.path().stem();
    if (entry.path().extension() != ".toml") continue;
    EXPECT_TRUE(has(list, "\n  " + name + " ")) << name;
    EXPECT_EQ(call({"init", name, "-o", work / "new"}).status, 0) << name;
  }
  for (const auto& entry : std::filesystem::directory_iterator(GYROWAVE_SOURCE_DIR "/input")) {
    EXPECT_EQ(text_of(work / "new" / entry.path().filename()), text_of(entry.path()));
    ++files;
  }
  EXPECT_GT(files, 0);
}

TEST(AppParallel, InitOverwritesNothingAndSuggestsAName) {
  const Workspace work;
  world().on_root([&] { std::ofstream(work / "haldane.win") << "mine"; });
  EXPECT_EQ(call({"init", "haldane", "-o", work / ""}).status, 2);
  EXPECT_EQ(text_of(work / "haldane.win"), "mine");
  EXPECT_FALSE(std::filesystem::exists(work / "haldane.toml"));
  for (int again = 0; again < 2; ++again)
    EXPECT_EQ(call({"init", "Paper.toml", "-o", work / ""}).status, 0);
  EXPECT_TRUE(has(call({"init", "papre"}).err, "did you mean paper?"));
}

TEST(AppParallel, TheVersionNamesTheBuild) {
  const Outcome outcome = call({"--version"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_TRUE(outcome.out.starts_with("gyrowave "));
  for (const std::string& part :
       {std::string("commit:"), fmt::format("{}-bit", 8 * sizeof(PetscInt)),
        fmt::format("format version {}", io::kFormatVersion)})
    EXPECT_TRUE(has(outcome.out, part)) << outcome.out;
}

TEST(App, TheClosingReportHasNoEmptyHeading) {
  EXPECT_EQ(
      closing_report(Json::parse(R"({"bands":{"points":[]},"model":{"groups":[],"gaps":[]}})")),
      "");
}

}  // namespace
}  // namespace gyrowave::app

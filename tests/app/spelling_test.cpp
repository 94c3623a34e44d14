#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "app/harness.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::app {
namespace {

using namespace fixtures;

Outcome check(const std::string& text, const std::vector<std::string>& more = {}) {
  const Workspace work(text);
  std::vector<std::string> arguments{"check", work / "case.toml"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return call(arguments);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_TRUE(has(text, from)) << from;
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// ASCII text in units of several bytes.
std::string widened(const std::string& text, std::size_t bytes, bool big_endian) {
  std::string wide(bytes * text.size(), '\0');
  for (std::size_t i = 0; i < text.size(); ++i)
    wide[i * bytes + (big_endian ? bytes - 1 : 0)] = text[i];
  return wide;
}

TEST(AppParallel, ACaseIsTheSameHoweverItIsSaved) {
  const std::string clean = check(small_case).out;
  ASSERT_TRUE(has(clean, "radius = 0.11"));
  std::string upper = small_case;
  std::ranges::transform(upper, upper.begin(), [](unsigned char c) { return std::toupper(c); });
  for (const std::string& text :
       {"\xEF\xBB\xBF" + small_case, "\xFF\xFE" + widened(small_case, 2, false),
        "\xFE\xFF" + widened(small_case, 2, true), widened(small_case, 2, false),
        widened(small_case, 4, true), replaced(small_case, "\n", "\r\n"),
        replaced(small_case, "\n", "\r"), "# Sch\xF6nflies, 5 \xB5m\n" + small_case, upper,
        replaced(small_case, " ", "\u00A0"), replaced(small_case, " ", "\t"),
        "```toml" + small_case + "```\n", small_case + "\x1A"}) {
    const Outcome outcome = check(text);
    EXPECT_EQ(outcome.out, clean) << outcome.err;
    EXPECT_EQ(outcome.err, "");
  }
}

TEST(AppParallel, AValueIsTheSameHoweverItIsTyped) {
  const std::string clean = check(small_case).out;
  for (const auto& [from, to] :
       std::vector<std::pair<std::string, std::string>>{{"0.11", "0,11"},
                                                        {"0.11", ".11"},
                                                        {"0.11", "1.1D-1"},
                                                        {"0.11", "\"0.11\""},
                                                        {"0.11", "0,11  # a, b"},
                                                        {"0.555", "0,555"},
                                                        {"epsilon = 15", "epsilon = 15."},
                                                        {"epsilon = 15", "epsilon = +015;"},
                                                        {"mesh = 6", "mesh = 6.0"},
                                                        {"until = 2.0", "until = 2"},
                                                        {"\"perturbative\"", "“Perturbative”"},
                                                        {"\"perturbative\"", "„perturbative“"},
                                                        {"\"perturbative\"", "‘perturbative’"},
                                                        {"\"perturbative\"", "perturbative"},
                                                        {"false", "False"},
                                                        {"[-0.5, 3.5]", "[−0.5, 3.5]"},
                                                        {"[-0.5, 3.5]", "[-0,5; 3,5]"},
                                                        {"[-0.5, 3.5]", "[-0,5, 3,5]"},
                                                        {"[0.5, 0.6]", "[0,5, 0,6]"},
                                                        {"[0.5, 0.6]", "[0.5,0.6]"},
                                                        {"[-1, 1]", "[-1,1]"}}) {
    const Outcome outcome = check(replaced(small_case, from, to));
    EXPECT_EQ(outcome.out, clean) << to << "\n" << outcome.err;
  }
  EXPECT_EQ(check(small_case, {"--set", "Crystal.Rod.Radius=0,11"}).out, clean);
}

TEST(AppParallel, WhatCannotBeToldIsRefusedWithItsLineAndCause) {
  struct Fault {
    std::string from, to, cause;
  };
  for (const auto& [from, to, cause] :
       std::vector<Fault>{{"until = 2.0", "until = 1,500", "write 1.500 or 1500"},
                          {"kx = [2.36]", "kx = [2,36]", "may be decimal"},
                          {"kx = [2.36]", "kx = [0,5, 1,5]", "may be decimal"},
                          {"mu = 14", "Epsilon = 14", "epsilon"},
                          {"mu = 14", "mu = NaN", "it is nan"},
                          {"mu = 14", "mu = -Infinity", "it is -inf"},
                          {"mu = 14", "mu = 1e999", "1e999"},
                          {"mu = 14", "mu = 1,2,3", "must be a positive number"},
                          {"mesh = 6", "mesh = 99999999999999999999999", "from 4 to 128"},
                          {"half_length = 5", "half_length = 1e12", "from 0 to 10000000"},
                          {"radius = 0.11", "raduis = 0.11", "did you mean radius?"},
                          {"epsilon = 15", "eps = 15", "did you mean epsilon?"},
                          {"[evolve]", "[evolve", "[evolve"},
                          {"[[evolve.source]]", "[evolve.source]", "with double brackets"},
                          {"\"perturbative\"", "“perturbative", "no closing quote"},
                          {"mu = 14", "mu = " + std::string(100000, '['), "nested"}}) {
    const Outcome outcome = check(replaced(small_case, from, to));
    const auto line = 1 + std::ranges::count(small_case.substr(0, small_case.find(from)), '\n');
    EXPECT_EQ(outcome.status, 2) << to;
    EXPECT_TRUE(has(outcome.err, fmt::format("case.toml, line {}", line))) << outcome.err;
    EXPECT_TRUE(has(outcome.err, cause)) << outcome.err;
  }
}

TEST(App, APointIsNotGuessedAtInAFileOfDecimalCommas) {
  const std::string text = replaced(small_case, "until = 2.0", "until = 2.000");
  EXPECT_TRUE(has(check(text).out, "until = 2.0\n"));
  EXPECT_TRUE(has(check(replaced(text, "0.11", "0,11")).err, "2.000 is ambiguous"));
}

TEST(App, AListWithoutSpacesIsReadAsTomlReadsItButWithAWarning) {
  const Outcome outcome = check(replaced(small_case, "[2.36]", "[1,2]"));
  EXPECT_EQ(outcome.out, check(replaced(small_case, "[2.36]", "[1, 2]")).out);
  EXPECT_TRUE(has(outcome.err, "read as two numbers"));
}

TEST(App, ADecimalCommaNeverChangesANumber) {
  std::mt19937 random(8);
  for (int trial = 0; trial < 40; ++trial) {
    const std::string number = fmt::format("{}.{}", random() % 900 + 1, random() % 9999 + 1);
    const Outcome outcome =
        check(replaced(small_case, "until = 2.0", "until = " + replaced(number, ".", ",")));
    if (number.size() - number.find('.') == 4) {
      EXPECT_TRUE(has(outcome.err, "ambiguous")) << number;
    } else {
      EXPECT_TRUE(has(outcome.out, "until = " + Json(std::stod(number)).dump() + "\n")) << number;
    }
  }
}

TEST(AppParallel, ANameStaysText) {
  const std::string name = R"(<b>&amp; $\beta$ “Ü” {0} %s # "x" ]]>)";
  const Workspace work(
      small_case + "[[evolve.line]]\nname = '" + name + "'\nfrom = [0.2, -9]\nto = [0.2, 9]\n",
      "model.magnetic=true");
  ASSERT_EQ(work.run().status, 0);
  EXPECT_EQ(work.summary()["evolve"]["lines"][0]["name"], name);
  EXPECT_EQ(call({"check", work / "out/resolved.toml"}).out,
            call({"check", work / "case.toml"}).out);
}

TEST(AppParallel, ANameInAnUnknownCodePageGetsAWarning) {
  const Outcome outcome =
      check(small_case + "[[evolve.line]]\nname = 'Z\xFCrich'\nfrom = [0.2, -9]\nto = [0.2, 9]\n");
  EXPECT_TRUE(has(outcome.out, "Zürich"));
  EXPECT_TRUE(has(outcome.err, "evolve.line[0].name: the file is not in Unicode")) << outcome.err;
  EXPECT_TRUE(has(outcome.err, "line 30")) << outcome.err;
}

TEST(AppParallel, APathStartsFromTheCaseFile) {
  const Workspace work("[model]\nimport = \"my data\\new folder\\haldane_hr.dat\"\n");
  const std::filesystem::path folder = work / "my data/new folder";
  ASSERT_EQ(call({"init", "haldane", "-o", folder}).status, 0);
  EXPECT_TRUE(has(call({"check", work / "case.toml"}).out, folder / "haldane_hr.dat"));
}

TEST(AppParallel, AbsurdSizesAreRefusedByCheckToo) {
  const auto refusal = [](const std::vector<std::string>& sizes) {
    std::vector<std::string> options;
    for (const std::string& size : sizes) options.insert(options.end(), {"--set", size});
    const Outcome outcome = check(small_case, options);
    return outcome.status == 2 ? outcome.err : "";
  };
  const bool narrow = sizeof(PetscInt) == 4;
  EXPECT_TRUE(has(refusal({"evolve.half_length=9e6", "evolve.half_width=9e6"}),
                  narrow ? "64-bit indices" : "of memory"));
  EXPECT_EQ(has(refusal({"evolve.half_length=9000", "evolve.half_width=9000"}), "64-bit"), narrow);
  EXPECT_EQ(has(refusal({"strip.half_width=3e8"}), "strip.half_width: 24"), narrow);
  EXPECT_TRUE(has(refusal({"evolve.half_length=5000", "evolve.half_width=5000",
                           "evolve.snapshot_every=2.1e-5"}),
                  "of disk space"));
}

}  // namespace
}  // namespace gyrowave::app

// Runs the program as a user would, within the test's process.
#pragma once

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "gyrowave/app/commands/program.hpp"
#include "gyrowave/app/json.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::app {

/// Every stage, at the smallest sizes.
inline const std::string small_case = R"(
[[crystal.rod]]
radius = 0.11
epsilon = 15
mu = 14
kappa = 12.4
[bands]
resolution = 8
mesh = 0
points = [[0.5, 0]]
[model]
method = "perturbative"
mesh = 6
[strip]
half_width = 4
kx = [2.36]
window = [0.5, 0.6]
census = false
[evolve]
half_length = 5
half_width = 4
until = 2.0
[[evolve.source]]
at = [-0.5, 3.5]
frequency = 0.555
[[evolve.defect]]
x = [1.5, 2.5]
y = [-1, 1]
)";

inline std::string text_of(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

struct Outcome {
  int status = 0;
  std::string out;  ///< the root's
  std::string err;
};

inline Outcome call(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  Outcome outcome{run_program(fixtures::world(), arguments, {out, err}), out.str(), err.str()};
  EXPECT_TRUE(fixtures::world().is_root() || (outcome.out + outcome.err).empty());
  fixtures::world().broadcast(outcome.out);
  fixtures::world().broadcast(outcome.err);
  return outcome;
}

/// A case file and an output folder in a scratch folder.
class Workspace {
 public:
  explicit Workspace(const std::string& text = small_case) {
    fixtures::world().on_root([&] { std::ofstream(scratch_ / "case.toml") << text; });
  }

  std::filesystem::path operator/(const std::string& name) const { return scratch_ / name; }
  Json summary() const { return Json::parse(text_of(scratch_ / "out/summary.json")); }

  /// With the small case's bands and model finished. They are computed once for all the tests.
  Workspace(const std::string& text, const std::string& model_setting) : Workspace(text) {
    static std::map<std::string, std::map<std::string, std::string>> files;
    if (!files.contains(model_setting)) {
      const Workspace first;
      first.run({model_setting});
      for (const char* name : {"out/bands.h5", "out/model.h5"})
        files[model_setting][name] = text_of(first / name);
    }
    fixtures::world().on_root([&] {
      std::filesystem::create_directory(scratch_ / "out");
      for (const auto& [name, bytes] : files[model_setting])
        std::ofstream(scratch_ / name) << bytes;
    });
  }
  static Workspace warm(const std::string& model_setting = "model.magnetic=true") {
    return {small_case, model_setting};
  }

  Outcome run(const std::vector<std::string>& overrides = {},
              const std::vector<std::string>& more = {}) const {
    std::vector<std::string> arguments{"run", scratch_ / "case.toml", "-o", scratch_ / "out"};
    for (const std::string& assignment : overrides)
      arguments.insert(arguments.end(), {"--set", assignment});
    arguments.insert(arguments.end(), more.begin(), more.end());
    return call(arguments);
  }

 private:
  fixtures::Scratch scratch_;
};

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace gyrowave::app

// Damaged and outdated files are not reused, and the run says why.
#include <gtest/gtest.h>

#include <set>

#include "app/harness.hpp"
#include "gyrowave/app/pipeline/audit.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {
namespace {

using namespace fixtures;

/// Zeroes up to 512 bytes of a complex array within its file, from its largest entry.
void zero_part_of(const std::filesystem::path& path, const std::string& array) {
  world().barrier();
  world().on_root([&] {
    const std::vector<Complex> values = io::File::open(self(), path).read<Complex>(array);
    const auto largest =
        std::ranges::max_element(values, {}, [](Complex z) { return std::abs(z); });
    const std::size_t size = sizeof(Complex) * std::min<std::size_t>(32, values.end() - largest);
    std::string bytes = text_of(path);
    bytes.replace(bytes.find(std::string(reinterpret_cast<const char*>(&*largest), size)), size,
                  size, '\0');
    std::ofstream(path) << bytes;
  });
}

TEST(AppParallel, AStageWithADamagedArrayIsRedoneAndTheArrayIsNamed) {
  const Workspace work = Workspace::warm();
  work.run();
  const Json sound = work.summary()["evolve"];
  zero_part_of(work / "out/model.h5", "hoppings");
  zero_part_of(work / "out/evolve.h5", "amplitude");
  const Outcome again = work.run();
  EXPECT_TRUE(has(again.err, "the model stage is redone: its array hoppings")) << again.err;
  EXPECT_TRUE(has(again.err, "the evolve stage is redone: its array amplitude")) << again.err;
  EXPECT_TRUE(has(again.out, "strip: reused"));  // the model came out as before
  EXPECT_EQ(work.summary()["evolve"], sound);
  EXPECT_GT(
      Eigen::Map<const Vector>(
          io::File::open(self(), work / "out/evolve.h5").read<Complex>("amplitude").data(), 396)
          .squaredNorm(),
      0.999 * sound["snapshots"][0]["norm"].get<double>());
  EXPECT_TRUE(has(work.run({"evolve.source.ramp=0.1"}).out,
                  "is redone: evolve.source[0].ramp changed from 0.02 to 0.1"));
}

TEST(App, DamagedFilesOfAJournalAreNotResumedFrom) {
  const std::vector<std::string> parts{"strip.kx=[2.3, 2.4, 2.5, 2.6, 2.7]",
                                       "evolve.snapshots=[1, 2]", "evolve.probe.at=[0, 3]"};
  const Workspace work = Workspace::warm();
  const auto damage_first = [&](const std::string& kind, const std::string& array) {
    EXPECT_EQ(work.run(parts, {"--walltime", "0.0001"}).status, 3);
    std::set<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(work / "out/checkpoints")) {
      if (entry.path().filename().string().starts_with(kind)) paths.insert(entry.path());
    }
    zero_part_of(*paths.begin(), array);
    const Outcome resumed = work.run(parts);
    EXPECT_EQ(resumed.status, 0);
    EXPECT_TRUE(has(resumed.err, "is damaged, and is not used: its array " + array)) << resumed.err;
    EXPECT_FALSE(has(resumed.out, "resumed at"));
    world().on_root([&] {
      std::filesystem::remove(work / "out/evolve.h5");
      std::filesystem::remove_all(work / "out/checkpoints");
    });
  };
  damage_first("modes", "profiles");
  damage_first("snapshot", "field");
  damage_first("samples", "probes/field");
}

TEST(App, AResultOfAnotherModelIsOutdatedButOneOfARoundedModelIsNot) {
  const auto inputs_of = [](double mass, bool has_checksums = true) {
    Inputs inputs;
    inputs.add_model(chern_insulator(mass), has_checksums);
    return inputs;
  };
  const Scratch scratch(self());
  io::File file = io::File::create(self(), scratch / "a.h5");
  EXPECT_EQ(inputs_of(1, false).difference(file), "");
  EXPECT_EQ(inputs_of(1).difference(file), "the model stage was redone after it was written");
  file.set_text("/", io::kInputsAttribute, inputs_of(1).text());
  EXPECT_EQ(inputs_of(1 + 1e-13).difference(file), "");
  EXPECT_EQ(inputs_of(1 + 1e-6).difference(file),
            "the model stage was redone with a different result");
}

TEST(App, AModelWithoutChecksumsIsComparedWithItsOwnBands) {
  const model::Model sound = model::adopt(self(), chern_insulator(1), 12, silent());
  const auto fault_with = [&](Complex change) {
    model::Model changed = sound;
    changed.lattice_model.hoppings.at({0, 0})(0, 0) += change;
    const Scratch scratch(self());
    io::File file = io::File::create(self(), scratch / "model.h5");
    model::write(file, changed);
    return audit("model", file, {{"model", {{"stable", true}}}});
  };
  EXPECT_EQ(fault_with(0), "");
  EXPECT_TRUE(has(fault_with(1e-3), "does not give the bands"));
  EXPECT_TRUE(has(fault_with({0, 1e-3}), "not Hermitian"));
  EXPECT_TRUE(has(fault_with(std::nan("")), "not finite"));
}

TEST(App, AnOldModelThatBreaksTimeReversalWithoutABiasIsKnownToBeWrong) {
  const fixtures::Scratch scratch(fixtures::self());
  const auto fault_of = [&](double kappa, Complex hopping) {
    io::File file = io::File::create(fixtures::self(), scratch / "model.h5");
    file.set_text("/", "settings",
                  fmt::format(R"({{"crystal": {{"rod": [{{"kappa": {}}}]}}}})", kappa));
    file.write("hoppings", std::vector<Complex>{4, hopping}, "1");
    file.close();
    return known_fault("model", io::File::open(fixtures::self(), scratch / "model.h5"));
  };
  EXPECT_TRUE(has(fault_of(0, {1, 0.01}), "breaks time reversal"));
  EXPECT_EQ(fault_of(0, 1), "");
  EXPECT_EQ(fault_of(12.4, {1, 0.01}), "");
}

TEST(App, ANamedGapIsCheckedAgainstTheOtherKeysAndTheCrystal) {
  const Workspace space(
      "[[crystal.rod]]\nradius = 0.25\nepsilon = 9\n[bands]\nresolution = 7\n[model]\nmesh = "
      "12\ngap = 0.15\n");
  for (const auto& [setting, cause] : {std::pair{"model.bands=2", "not both"},
                                       {"model.method=perturbative", "needs model.method"},
                                       {"model.reach=2", "has no gap at 0.15"},
                                       {"model.gap=40", "above the lowest 20 bands"}}) {
    const Outcome outcome = call({"check", space / "case.toml", "--set", setting});
    EXPECT_EQ(outcome.status, kBadInput) << setting;
    EXPECT_TRUE(has(outcome.err, "model.gap: ") && has(outcome.err, cause)) << outcome.err;
  }
}

}  // namespace
}  // namespace gyrowave::app

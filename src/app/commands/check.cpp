#include "gyrowave/app/commands/check.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/case/preflight.hpp"
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/estimates/run_time.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/app/pipeline/result_folder.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/io/files.hpp"
#include "gyrowave/model/storage.hpp"

namespace gyrowave::app {
namespace {

/// The case's lattice model, converted by walled_model. It is empty if the model is neither
/// imported nor stored, and the checks can do without building it.
std::optional<model::LatticeModel> model_to_check(const parallel::Communicator& comm,
                                                  const Request& request, const Case& input,
                                                  Console& console) {
  if (!input.model) return std::nullopt;
  if (input.imported) return walled_model(input, *input.imported);
  const std::filesystem::path path = std::filesystem::path(request.folder) / "model.h5";
  if (examine_result(comm, path, "model", settings_of_stage(input, "model", {}), {}).summary)
    return walled_model(input, model::read(io::File::open(comm, path)).lattice_model);

  if (!request.build_model && !needs_model_to_judge(input, console)) return std::nullopt;
  require_memory(comm, input, "model");
  console.say("# Building the model, to judge the case against it.");
  Reporter quiet;
  bands::SolverCache solvers(comm, input.crystal, quiet, input.demand);
  return walled_model(input, model::build(comm, solvers, *input.model, quiet).lattice_model);
}

void say_what_is_unchecked(const Case& input, bool has_model, Console& console) {
  if (input.model && !has_model) {
    console.say(input.evolve ? "# Not checked: whether these settings give a model, and whether "
                               "its orbitals lie where\n"
                               "# expected, which sources, defects and monitors depend on."
                             : "# Not checked: whether these settings give a model.");
    console.say("# For that, add --model to build it, or -o DIR if a results folder has it.");
  }
  if (input.calibrates())
    console.say("# Not checked: whether the model can be fitted to wall.metal.");
  if (input.strip && input.strip->window && !input.strip->infinite)
    console.say("# Not checked: whether the modes in strip.window fit in memory.");
  if (input.device && input.device->steady)
    console.say("# Not checked: whether device.tolerance can be reached at every frequency.");
  if (input.modes)
    console.say(
        "# Not checked: how many modes lie in modes.window. The estimates take a narrow one to "
        "lie\n# in a gap.");
}

/// Prints what the device's tables amount to, and the warnings that its stages would give.
void describe_device(const DeviceCase& given, Console& console) {
  for (const std::string& text : given.device_warnings) console.warn(text);
  for (const std::string& text : given.steady_warnings) console.warn(text);
  console.say(fmt::format("# Rods in the device: {}", given.device.rods.size()));
  if (given.device.absorber.depth > 0)
    console.say(fmt::format("# Depth of its absorbing layers: {:g}", given.device.absorber.depth));
  if (!given.steady) return;
  const steady::Settings& settings = *given.steady;
  console.say(fmt::format("# Frequencies: {}", settings.frequencies.size()));
  if (!settings.maps.empty())
    console.say(fmt::format("# Frequencies with maps of {} × {} pixels: {}", settings.grid.columns,
                            settings.grid.rows, settings.maps.size()));
}

/// Prints the estimates of memory, disk space and run time.
void say_needs(const parallel::Communicator& comm, const Request& request, const Case& input,
               const model::LatticeModel* model, Console& console) {
  const int ranks = std::max(request.ranks, comm.size());
  const std::string on_ranks = fmt::format("{} rank{}", ranks, ranks == 1 ? "" : "s");
  console.say("# The case is valid. Estimated memory on each of " + on_ranks + ":");
  const double here = comm.memory_per_rank() * comm.size();
  for (const StageMemory& stage : estimate_memory(input)) {
    console.say(fmt::format("#   {:<8}{}{}", stage.stage, format_bytes(stage.on_each_of(ranks)),
                            stage.on_each_of(ranks) * ranks > here
                                ? ", which in all is more than this machine has"
                                : ""));
  }
  bool long_run = false;
  std::string times = "# Run time on " + on_ranks + " like this one, within a factor of about 3:";
  for (const StageTime& stage : estimate_time(input, model)) {
    // Maxwell's equations in time take dense algebra, as the steady stage does, and no stencil.
    const double seconds =
        stage.on(ranks) *
        slowness(input.maxwell && stage.stage == "evolve" ? "steady" : stage.stage);
    const bool guessed = stage.stage == "strip" && input.strip->window && !input.strip->infinite &&
                         (model == nullptr || input.strip->maxwell);
    times += fmt::format("\n#   {} takes {}{}", stage.stage, format_order(seconds),
                         guessed ? ", if strip.window lies in a gap" : "");
    long_run = stage.stage == "evolve" &&
               seconds > input.resolved["evolve"].at("checkpoint_seconds").get<double>();
  }
  const std::vector<StageDisk> disks = estimate_disk(input, model, long_run);
  const double bytes = peak_disk_bytes(disks);
  console.say(fmt::format(
      "# Disk space at the peak of the run: {}{}", format_bytes(bytes),
      bytes > io::free_space(request.folder) ? ", which is more than is free here" : ""));
  if (std::ranges::any_of(disks, [](const StageDisk& disk) {
        return disk.stage == "strip" && disk.least_share < 1;
      }))
    console.say(
        "#   This guesses how many edge modes the strip has, and how far they reach into it.");
  console.say(times);
}

}  // namespace

void check_case(const parallel::Communicator& comm, const Request& request, const Case& input,
                Console& console) {
  const std::optional<model::LatticeModel> model = model_to_check(comm, request, input, console);
  Case sized = input;
  if (model) {
    check_with_model(comm, input, *model, console);
    sized.model->orbitals = model->orbitals();
  }
  console.say(to_toml(input.resolved));
  if (input.device) describe_device(*input.device, console);
  if (input.maxwell) {
    for (const std::string& text : input.maxwell->warnings) console.warn(text);
    console.say(fmt::format("# Frequencies that the evolution resolves: {:.5g} to {:.5g}",
                            input.maxwell->setup.window.low, input.maxwell->setup.window.high));
  }
  say_needs(comm, request, sized, model ? &*model : nullptr, console);
  say_what_is_unchecked(input, model.has_value(), console);
}

}  // namespace gyrowave::app

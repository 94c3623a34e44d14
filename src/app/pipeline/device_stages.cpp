#include "gyrowave/app/pipeline/device_stages.hpp"

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/pipeline/evolve_outline.hpp"
#include "gyrowave/app/report/device_summary.hpp"
#include "gyrowave/app/report/touchstone.hpp"
#include "gyrowave/device/storage.hpp"
#include "gyrowave/evolve/storage/view.hpp"
#include "gyrowave/io/files.hpp"
#include "gyrowave/steady/stage.hpp"
#include "gyrowave/transient/stage.hpp"
#include "gyrowave/transient/tiled_device.hpp"

namespace gyrowave::app {
namespace {

/// Whether this is steady.xdmf, or a Touchstone file such as steady.s2p.
bool is_steady_export(const std::filesystem::path& path) {
  const std::string ending = path.extension();
  const bool touchstone = ending.size() > 3 && ending.starts_with(".s") && ending.ends_with('p') &&
                          ending.find_first_not_of("0123456789", 2) == ending.size() - 1;
  return path.stem() == "steady" && (touchstone || ending == ".xdmf");
}

/// Collective: writes steady.xdmf and the Touchstone file from steady.h5, whether that is new or
/// reused. It removes those of an earlier result, which may have had maps or other antennas.
void write_steady_exports(const parallel::Communicator& comm, const Case& input,
                          const steady::Settings& settings, const StageRunner& runner) {
  const io::File file = runner.open("steady");
  std::map<std::string, std::string> texts;
  if (std::string xdmf = steady::xdmf_text(file); !xdmf.empty())
    texts["steady.xdmf"] = std::move(xdmf);
  if (!settings.antennas.empty()) {
    Network network{{}, file.read<double>("frequency"), file.read<Complex>("antennas/s")};
    for (const steady::Antenna& antenna : settings.antennas) network.ports.push_back(antenna.name);
    texts[touchstone_name("steady", network)] =
        touchstone_text(network, LaboratoryUnits::of(input.resolved).ghz_per_unit());
  }
  comm.on_root([&] {
    const std::filesystem::path& folder = runner.folder().path();
    for (const auto& [name, text] : texts) io::write_text(folder / name, text);
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      if (is_steady_export(entry.path()) && !texts.contains(entry.path().filename()))
        std::filesystem::remove(entry.path());
    }
  });
}

}  // namespace

void run_device_stages(const parallel::Communicator& comm, const Case& input, StageRunner& runner,
                       Reporter& reporter) {
  const DeviceCase& given = *input.device;
  runner.run("device", {}, [&]() -> StageResult {
    for (const std::string& text : given.device_warnings) reporter.warn(text);
    return {summarise(given.device), [&](io::File& file) { device::write(file, given.device); }};
  });
  if (!given.steady) return;

  const steady::Settings& settings = *given.steady;
  const auto work = [&](const job::Job& job) -> StageResult {
    for (const std::string& text : given.steady_warnings) reporter.warn(text);
    steady::Steady result = steady::compute(given.device, settings, job);
    Json summary = summarise(result);
    return {std::move(summary),
            [kept = std::move(result)](io::File& file) { steady::write(file, kept); }};
  };
  runner.run_resumable("steady", {}, nullptr, work, steady::tidy);
  write_steady_exports(comm, input, settings, runner);
}

void run_maxwell_evolution(const Case& input, StageRunner& runner, Reporter& reporter) {
  const MaxwellCase& given = *input.maxwell;
  const auto work = [&](const job::Job& job) -> StageResult {
    for (const std::string& text : given.warnings) reporter.warn(text);
    write_evolve_outline(input, runner, job.journal, transient::snapshot_grid(given.setup),
                         given.setup.settings);
    transient::Transient result = transient::compute(given.setup, job);
    Json summary = summarise(result, given.setup.settings);
    summary["evolve"].update(
        {{"solver", "maxwell"},
         {"window", {{"low", result.window.low}, {"high", result.window.high}}},
         {"lossless", transient::conserves_energy(given.setup)},
         {"step", result.step},
         {"degree", result.accuracy.degree},
         {"unknowns", result.unknowns},
         {"discretisation_error", result.accuracy.error}});
    return {std::move(summary),
            [kept = std::move(result)](io::File& file) { evolve::move_into(file, kept); }};
  };
  runner.run_resumable("evolve", {}, nullptr, work, evolve::tidy);
  runner.folder().write_text("evolve.xdmf", evolve::xdmf_text(runner.open("evolve")));
}

}  // namespace gyrowave::app

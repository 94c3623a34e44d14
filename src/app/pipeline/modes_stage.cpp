#include "gyrowave/app/pipeline/modes_stage.hpp"

#include <numeric>

#include "gyrowave/app/case/advice.hpp"
#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/app/report/modes_summary.hpp"
#include "gyrowave/evolve/lattice/effects.hpp"
#include "gyrowave/modes/lattice/lattice_modes.hpp"
#include "gyrowave/modes/storage.hpp"

namespace gyrowave::app {
namespace {

/// Keeps only the amplitudes that are to be stored, and returns the numbers of their modes.
std::vector<Index> keep_middle_amplitudes(modes::LatticeModes& result,
                                          const modes::DeviceSettings& settings) {
  std::vector<Index> kept(result.modes.size());
  std::iota(kept.begin(), kept.end(), 0);
  if (std::ssize(kept) <= settings.fields) return kept;
  std::ranges::stable_sort(kept, {}, [&](Index i) {
    return std::abs(result.modes[i].frequency - settings.window.middle());
  });
  kept.resize(settings.fields);
  std::ranges::sort(kept);
  result.amplitudes = Matrix(result.amplitudes(Eigen::indexing::all, kept));
  return kept;
}

}  // namespace

void run_device_modes(const Case& input, StageRunner& runner) {
  const auto work = [&](const job::Job& job) -> StageResult {
    modes::DeviceModes result =
        modes::device_modes(input.device->device, input.modes->settings, job);
    Json summary = summarise(result, input.modes->settings.window);
    return {std::move(summary),
            [kept = std::move(result)](io::File& file) { modes::write(file, kept); }};
  };
  runner.run_resumable("modes", {}, nullptr, work, modes::tidy_device_modes);
}

void run_lattice_modes(const Case& input, const model::StoredModel& stored,
                       std::optional<model::Cut> cut, const Inputs& inputs, StageRunner& runner) {
  const ModesCase& given = *input.modes;
  const Interval window = given.settings.window;
  evolve::Settings domain = given.domain.value();
  domain.cut = cut.value_or(domain.cut);
  const auto work = [&](const job::Job& job) -> StageResult {
    for (const std::string& text : given.warnings) job.reporter.warn(text);
    advise_on_modes(stored, window, job.reporter);
    evolve::check_effects(evolve::Layout(stored.lattice_model, domain), domain, job.reporter);
    if (!given.invariant_at && !input.resolved["modes"].contains("invariant"))
      job.reporter.note(
          "the invariant of so large a domain takes long; modes.invariant = true asks for it");
    modes::LatticeModes result =
        modes::lattice_modes(stored.lattice_model, domain, window, given.invariant_at, job);
    Json summary = summarise(result, window);
    std::vector<Index> mapped = keep_middle_amplitudes(result, given.settings);
    return {std::move(summary),
            [kept = std::move(result), numbers = std::move(mapped)](io::File& file) {
              modes::write_resonances(file, kept.modes);
              file.write("maps/mode", numbers, "index");
              modes::write_fields(file, kept);
            }};
  };
  runner.run_resumable("modes", inputs, &stored.lattice_model, work,
                       [](const io::Journal& /*journal*/) {});
}

}  // namespace gyrowave::app

#include "gyrowave/app/pipeline/modes_stage.hpp"

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/app/report/modes_summary.hpp"

namespace gyrowave::app {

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

}  // namespace gyrowave::app

#include "gyrowave/app/pipeline/evolve_outline.hpp"

#include "gyrowave/app/schema/settings_text.hpp"

namespace gyrowave::app {

void write_evolve_outline(const Case& input, const StageRunner& runner, const io::Journal& journal,
                          const evolve::SnapshotGrid& grid, const evolve::Settings& settings) {
  const std::string resolved = to_toml(input.resolved);
  evolve::History::write_outline(journal, grid, evolve::schedule_of(settings), [&](io::File& file) {
    file.set_text("/", "program", "gyrowave " GYROWAVE_VERSION);
    file.set_text("/", "settings", runner.settings_of("evolve").dump());
    file.set_text("/", "case", resolved);
  });
  // If no stage comes before the evolution, the folder's summary is that of an earlier run.
  if (!runner.summary().contains("seconds"))
    journal.comm().on_root(
        [&] { std::filesystem::remove(runner.folder().path() / "summary.json"); });
  runner.folder().write_text("resolved.toml", resolved);
}

}  // namespace gyrowave::app

#include "gyrowave/app/pipeline/stage_runner.hpp"

#include <fmt/format.h>

#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/estimates/run_time.hpp"
#include "gyrowave/app/pipeline/audit.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/app/pipeline/stage_settings.hpp"
#include "gyrowave/app/report/summary.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/io/hints.hpp"

namespace gyrowave::app {

StageRunner::StageRunner(const parallel::Communicator& comm, const Case& input,
                         const RunOptions& options, Console& console)
    : comm_(comm),
      input_(input),
      options_(options),
      console_(console),
      folder_(comm, options.folder, console) {
  // This throws for a malformed GYROWAVE_MPIIO_HINTS, before any work is done.
  const io::MpiIoHints hints(comm);
}

Json StageRunner::settings_of(const std::string& stage) const {
  return settings_of_stage(input_, stage, options_.petsc_options);
}

Json StageRunner::summary() const {
  Json shown = summary_;
  const double millimetres =
      input_.resolved.value("/crystal/lattice_constant_mm"_json_pointer, 0.0);
  if (millimetres > 0 && !(input_.imported && input_.imported->scale.energies))
    add_laboratory_units(shown, millimetres);
  return shown;
}

io::File StageRunner::open(const std::string& stage) const {
  return io::File::open(comm_, folder_.file_of(stage));
}

std::pair<StageDisk, StageOnDisk> StageRunner::disk_needs(const std::string& stage,
                                                          const model::LatticeModel* model) const {
  return {estimate_disk(input_, model, stage, false),
          folder_.bytes_of(stage, run_name(stage, settings_of(stage)))};
}

void StageRunner::require_room(const model::LatticeModel* model) const {
  std::vector<std::pair<StageDisk, StageOnDisk>> pending;
  for (const std::string& stage : stages_of(input_)) {
    if (!folder_.has(stage, settings_of(stage))) pending.push_back(disk_needs(stage, model));
  }
  require_disk(pending, folder_.free_bytes());
}

void StageRunner::announce_reuse(const std::string& stage, const Json& summary) {
  console_.say(fmt::format("{}: reused from {}", stage, folder_.file_of(stage).string()));
  if (const std::string caveat = corrected_since(stage, input_);
      !caveat.empty() && !io::has_checksums(open(stage)))
    console_.note(fmt::format("it is from a release that {}; delete it to have it redone", caveat));
  for (const Json& warning : summary.at(stage).at("warnings")) console_.warn(warning);
  console_.take_warnings();
}

void StageRunner::announce_start(const std::string& stage, const Verdict& verdict) {
  const std::string path = folder_.file_of(stage);
  console_.say(stage + ": started");
  if (verdict.damaged) {
    console_.alert(
        fmt::format("{} is damaged, so the {} stage is redone: {}", path, stage, verdict.reason));
  } else if (!verdict.reason.empty()) {
    console_.note(fmt::format("{} is redone: {}", path, verdict.reason));
  }
}

Json StageRunner::compute_and_store(const std::string& stage, const Inputs& inputs,
                                    const std::function<StageResult()>& work) {
  Json summary;
  explaining_memory(comm_, input_, stage, [&] {
    StageResult result = work();
    summary = folder_.store(stage, settings_of(stage), [&](io::File& file) {
      if (!inputs.text().empty()) file.set_text("/", io::kInputsAttribute, inputs.text());
      result.write(file);
      result.summary[stage]["warnings"] = console_.take_warnings();
      return result.summary;
    });
  });
  return summary;
}

void StageRunner::run(const std::string& stage, const Inputs& inputs,
                      const std::function<StageResult()>& work,
                      std::optional<double> seconds_ahead) {
  const double start = MPI_Wtime() - seconds_ahead.value_or(0);
  Verdict verdict =
      examine_result(comm_, folder_.file_of(stage), stage, settings_of(stage), inputs);
  std::optional<Json>& result = verdict.summary;
  // The time limit stops a run here only if it has just computed a stage. Otherwise a job with a
  // short limit would be requeued for ever without progress. An evolution checks the limit itself.
  if (!result && !seconds_ahead &&
      (parallel::interrupted(comm_) ||
       (last_was_computed_ && stage != "evolve" && options_.stop.due(comm_, 0))))
    throw parallel::Stopped("stopped before the " + stage + " stage");
  last_was_computed_ = !result;
  if (result) {
    announce_reuse(stage, *result);
  } else {
    announce_start(stage, verdict);
    result = compute_and_store(stage, inputs, work);
    console_.say(fmt::format("{}: done in {}", stage, format_seconds(MPI_Wtime() - start)));
  }
  summary_["seconds"][stage] = MPI_Wtime() - start;
  summary_.update(*result);
  folder_.write_text("summary.json", summary().dump(2) + "\n");
  folder_.write_text("resolved.toml", to_toml(input_.resolved));
}

void StageRunner::run_resumable(const std::string& stage, const Inputs& inputs,
                                const model::LatticeModel* model,
                                const std::function<StageResult(const job::Job&)>& work,
                                void (*tidy)(const io::Journal&)) {
  // The user is told how to stop a stage only if it is expected to take longer than this.
  constexpr double kLongSeconds = 20;
  std::optional<io::Journal> journal;
  run(stage, inputs, [&] {
    journal = folder_.open_journal(stage, run_name(stage, settings_of(stage)), inputs, console_);
    require_disk({disk_needs(stage, model)}, folder_.free_bytes());
    if (comm_.max(estimate_time(input_, model, stage).on(comm_.size())) > kLongSeconds)
      console_.note(parallel::how_to_stop());
    return work({*journal, console_, options_.stop});
  });
  if (journal) tidy(*journal);
}

}  // namespace gyrowave::app

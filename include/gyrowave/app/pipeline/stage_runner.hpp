// Runs one stage at a time: reuses its stored result if it can, and otherwise computes and stores
// it.
#pragma once

#include "gyrowave/app/pipeline/pipeline.hpp"
#include "gyrowave/app/pipeline/result_folder.hpp"
#include "gyrowave/app/report/summary.hpp"
#include "gyrowave/job/job.hpp"

namespace gyrowave::app {

/// What a stage has computed.
struct StageResult {
  Json summary;  ///< its keys of summary.json
  std::function<void(io::File&)> write;
};

/// That of a stage's value, which has the functions `write` and `summarise`.
template <class Value>
StageResult result_of(Value value, const auto&... settings) {
  Json summary = summarise(value, settings...);
  return {std::move(summary), [kept = std::move(value)](io::File& file) { write(file, kept); }};
}

/// Every method but the accessors is collective.
class StageRunner {
 public:
  /// It refers to all three. The case may be completed between stages.
  StageRunner(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console);

  const ResultFolder& folder() const { return folder_; }
  Json settings_of(const std::string& stage) const;
  /// That of the stages so far, as summary.json has it.
  Json summary() const;
  /// Opens the result of a stage that has run.
  io::File open(const std::string& stage) const;

  /// `seconds_ahead` is given if the work was done beforehand, and took that long.
  void run(const std::string& stage, const Inputs& inputs, const std::function<StageResult()>& work,
           std::optional<double> seconds_ahead = {});

  /// A stage that saves its work as it goes. `tidy` clears that away once the result is in place.
  /// `model` sharpens the estimates of time and disk space, and may be null.
  void run_resumable(const std::string& stage, const Inputs& inputs,
                     const model::LatticeModel* model,
                     const std::function<StageResult(const job::Job&)>& work,
                     void (*tidy)(const io::Journal&));

  /// Throws InputError unless the disk has room for the stages that are not finished.
  void require_room(const model::LatticeModel* model) const;

 private:
  std::pair<StageDisk, StageOnDisk> disk_needs(const std::string& stage,
                                               const model::LatticeModel* model) const;
  void announce_reuse(const std::string& stage, const Json& summary);
  void announce_start(const std::string& stage, const Verdict& verdict);
  Json compute_and_store(const std::string& stage, const Inputs& inputs,
                         const std::function<StageResult()>& work);

  parallel::Communicator comm_;
  const Case& input_;
  const RunOptions& options_;
  Console& console_;
  ResultFolder folder_;
  bool last_was_computed_ = false;  // and not reused
  Json summary_{{"format_version", io::kFormatVersion}};
};

}  // namespace gyrowave::app

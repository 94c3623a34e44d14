// Runs one stage at a time: reuses its stored result if it can, and otherwise computes and stores
// it.
#pragma once

#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/pipeline/pipeline.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/app/pipeline/result_folder.hpp"
#include "gyrowave/app/report/summary.hpp"
#include "gyrowave/job/job.hpp"

namespace gyrowave::app {

/// What a stage has computed.
struct StageResult {
  Json summary;  ///< its keys of summary.json
  std::function<void(io::File&)> write;
};

/// Wraps the value that a stage returns. Its type must have the free functions `write` and
/// `summarise`; `settings` are passed on to the latter.
template <class Value>
StageResult result_of(Value value, const auto&... settings) {
  Json summary = summarise(value, settings...);
  return {std::move(summary), [kept = std::move(value)](io::File& file) { write(file, kept); }};
}

/// Every method but the accessors is collective.
class StageRunner {
 public:
  /// It keeps references to `input`, `options` and `console`. The caller may update `input` between
  /// stages.
  StageRunner(const parallel::Communicator& comm, const Case& input, const RunOptions& options,
              Console& console);

  const ResultFolder& folder() const { return folder_; }
  Json settings_of(const std::string& stage) const;
  /// The contents of summary.json, for the stages that have run so far.
  Json summary() const;
  /// Opens the result of a stage that has run.
  io::File open(const std::string& stage) const;

  /// Reuses the stage's stored result if it is valid, and otherwise calls `work` and stores what
  /// that returns. If the result was already computed and `work` only hands it over,
  /// `seconds_ahead` is the time that the computation took.
  void run(const std::string& stage, const Inputs& inputs, const std::function<StageResult()>& work,
           std::optional<double> seconds_ahead = {});

  /// As `run`, for a stage that saves its progress in a journal. Once the result is stored, `tidy`
  /// removes the journal files that are no longer needed. `model` improves the estimates of time
  /// and disk space, and may be null.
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
  bool last_was_computed_ = false;  // whether the previous stage was computed, not reused
  Json summary_{{"format_version", io::kFormatVersion}};
};

}  // namespace gyrowave::app

// How much disk space a case will need.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// The estimated disk space of one stage, in bytes. Its journal is deleted only after its result is
/// complete, so at the peak both are on the disk. For an evolution, whose snapshots move from the
/// journal into the result, `journal` counts only what the journal adds to the peak.
struct StageDisk {
  std::string stage;
  std::string key;         ///< the key that a message tells the user to change
  std::string advice;      ///< how to change it
  double result = 0;       ///< the size of the result file
  double journal = 0;      ///< the snapshots, samples or modes saved during the run
  double checkpoint = 0;   ///< the size of one checkpoint
  double checkpoints = 0;  ///< how many exist at once, at most; two are kept in the end
  /// The fraction of these sizes that is certain to be needed. A run is refused only if that much
  /// does not fit.
  double least_share = 1;

  /// What remains when the stage has finished.
  double kept() const { return result + std::min(checkpoints, 2.0) * checkpoint; }
  /// The most at any time while it runs.
  double peak() const { return journal + std::max(kept(), checkpoints * checkpoint); }
};

/// An estimate for each stage of the case. `model` is the result of walled_model, or null; without
/// it, a strip's window is assumed to hold only edge modes. `long_run` says whether the evolution
/// lasts longer than evolve.checkpoint_seconds, and so writes checkpoints for that reason.
std::vector<StageDisk> estimate_disk(const Case& input, const model::LatticeModel* model,
                                     bool long_run);
/// The same for one stage of the case.
StageDisk estimate_disk(const Case& input, const model::LatticeModel* model,
                        const std::string& stage, bool long_run);

/// The most that a run from the start has on the disk at one time.
double peak_disk_bytes(const std::vector<StageDisk>& stages);

/// The bytes that an unfinished stage already has in the results folder.
struct StageOnDisk {
  double journal = 0;  ///< this run's journal files and checkpoints, and any partly written result
  double result = 0;   ///< an earlier result, which stays until the new one is complete
  bool extends = false;  ///< whether this run continues that result, and reuses its snapshots
};

/// Throws InputError if these stages, done in turn, need more than the free bytes.
void require_disk(const std::vector<std::pair<StageDisk, StageOnDisk>>& stages, double free);

}  // namespace gyrowave::app

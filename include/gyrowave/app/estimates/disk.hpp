// How much disk space a case will need.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// In bytes. A stage's journal stays until its result is complete, so their sizes add up.
struct StageDisk {
  std::string stage;
  std::string key;  ///< the setting that matters most
  std::string advice;
  double result = 0;
  double journal = 0;      ///< snapshots, samples or modes, which the result repeats
  double checkpoint = 0;   ///< each of them
  double checkpoints = 0;  ///< the most at one time; all but two of them are then deleted
  double least_share = 1;  ///< of all these that is sure to be needed; only that can refuse a run

  double kept() const { return result + std::min(checkpoints, 2.0) * checkpoint; }
  double peak() const { return journal + std::max(kept(), checkpoints * checkpoint); }
};

/// An estimate for each stage, in the order of a run. `model`, in the cell that the walls follow,
/// may be null; a strip's window is then taken to hold only edge modes. A run that is `long_run`
/// writes checkpoints by the clock.
std::vector<StageDisk> estimate_disk(const Case& input, const model::LatticeModel* model,
                                     bool long_run);
/// The same for one stage of the case.
StageDisk estimate_disk(const Case& input, const model::LatticeModel* model,
                        const std::string& stage, bool long_run);

/// The most that a run from the start has on the disk at one time.
double peak_disk_bytes(const std::vector<StageDisk>& stages);

/// What a folder holds of a stage that is still to be done.
struct StageOnDisk {
  double journal = 0;    ///< of this run, with checkpoints, and any unfinished result
  double result = 0;     ///< an earlier one, which stays until the new one is complete
  bool extends = false;  ///< whether that result has snapshots and samples of this run
};

/// Throws InputError if these stages, done in turn, need more than the free bytes.
void require_disk(const std::vector<std::pair<StageDisk, StageOnDisk>>& stages, double free);

}  // namespace gyrowave::app

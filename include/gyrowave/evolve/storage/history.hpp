// The snapshots and samples of a run so far, and their assembly into evolve.h5.
#pragma once

#include "gyrowave/evolve/monitors/recorder.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/io/journal.hpp"

namespace gyrowave::evolve {

/// An index of the saved snapshots and samples. They lie in the journal's files, and also in the
/// result file if a finished run is being extended. A snapshot is identified by its time and a
/// sample by its number, so it does no harm if a stopped run wrote some after its last checkpoint.
/// Every method but the accessors is collective.
class History {
 public:
  History(io::Journal journal, Schedule schedule);

  const Schedule& schedule() const { return schedule_; }
  /// Whether it has everything that the schedule asks for up to this time.
  bool holds(double time) const;
  /// The totals of the schedule's snapshots, which must all have been saved.
  std::vector<Snapshot> totals() const;

  /// Saves the snapshot at this time, unless it is saved already. `write` fills a new file with it,
  /// and returns its totals.
  void add_snapshot(double time, const std::function<Snapshot(io::File&)>& write);
  void add_samples(const Samples& samples);

  /// Copies all that the schedule asks for into the file. After each piece it calls `between`,
  /// which may throw to abandon the file.
  void copy_to(io::File& file, const SnapshotGrid& grid,
               const std::function<void()>& between) const;

  /// As `copy_to`, but removes the journal's snapshots as it goes; see storage/draft.hpp. It can be
  /// called only once. If the file is abandoned, the next History of the journal recovers them.
  void move_to(io::File& file, const SnapshotGrid& grid,
               const std::function<void()>& between) const;

  /// Saves what a reader needs beside the snapshots and samples: the grid and the schedule, and
  /// whatever `describe` adds. It replaces the outline of any other run.
  static void write_outline(const io::Journal& journal, const SnapshotGrid& grid,
                            const Schedule& schedule,
                            const std::function<void(io::File&)>& describe);

  /// Removes the journal's outline, snapshots and samples, once the result holds them.
  static void clear(const io::Journal& journal);

 private:
  struct SavedSnapshot {
    std::filesystem::path path;
    Index index = 0;  ///< in that file
    Snapshot totals;
  };
  struct SavedSamples {
    std::filesystem::path path;
    Range numbers;
  };

  /// Of the files that have this sample, the one with the most samples after it; null if none has.
  const SavedSamples* file_with(Index sample) const;
  void assemble_in(io::File& file, const SnapshotGrid& grid, const std::function<void()>& between,
                   bool moving) const;
  void copy_samples(io::File& file, const std::function<void()>& between) const;

  io::Journal journal_;
  Schedule schedule_;
  std::map<double, SavedSnapshot> snapshots_;
  std::vector<SavedSamples> samples_;
};

}  // namespace gyrowave::evolve

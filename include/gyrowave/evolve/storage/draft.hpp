// Moving snapshots from the journal into the draft of evolve.h5, so that they are not on the disk
// twice, and getting them back if the draft is never finished.
//
// A kill leaves the draft's HDF5 metadata unreadable, but not the arrays that were flushed to it.
// So the draft gets a second name (a hard link) in the journal's folder, and a journal file of the
// kind "moved" records the byte offset and the checksum of each snapshot in it. Only then is the
// snapshot's own file removed.
#pragma once

#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/io/journal.hpp"

namespace gyrowave::evolve {

/// The draft's second name.
std::filesystem::path kept_draft(const io::Journal& journal);

/// Of snapshots with this many bytes in all, how many bytes are copied before their files are
/// removed.
double batch_bytes(double snapshot_bytes);

/// Removes the files of the snapshots that have been copied to a draft. On a file system without
/// hard links it removes nothing. Every method is collective.
class SnapshotMover {
 public:
  /// Declares /amplitude and /field for `count` snapshots, without taking their disk space. It
  /// keeps a reference to the draft.
  SnapshotMover(io::Journal journal, io::File& draft, const SnapshotGrid& grid, Index count);

  /// Claims the disk space for the draft's snapshot with this index.
  void make_room(Index index) const;
  /// Notes that the snapshot in the journal's file `from` has been copied to this index.
  void copied(Index index, const Snapshot& totals, const io::File& from);
  /// Removes the files that `copied` has noted, if they fill a batch or `all` is set.
  void release(bool all);

 private:
  struct Array {
    std::string name;
    io::Shape shape;                  ///< of one snapshot; its first length is 1
    Index offset = 0;                 ///< of the dataset in the draft, in bytes
    std::vector<Index> offsets = {};  ///< of the snapshots in the batch
    std::vector<Index> checksums = {};
  };

  io::Journal journal_;
  io::File& draft_;
  Index field_samples_;
  bool linked_ = false;
  Index batch_size_ = 1;  // in snapshots
  std::vector<Array> arrays_;
  std::vector<Snapshot> totals_;
  std::vector<std::filesystem::path> paths_;
};

/// Stores a snapshot, given its time and a function that fills its file and returns its totals.
using SnapshotSink = std::function<void(double, const std::function<Snapshot(io::File&)>&)>;

/// Collective: passes to `save` each intact snapshot in an unfinished draft whose time is
/// `missing`, and then removes the draft. The snapshots of a damaged record stay missing.
void recover_snapshots(const io::Journal& journal, const std::function<bool(double)>& missing,
                       const SnapshotSink& save);

/// Collective: removes the second names of drafts, and the records of what they hold.
void forget_drafts(const io::Journal& journal);

}  // namespace gyrowave::evolve

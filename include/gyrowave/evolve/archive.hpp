// The snapshots and samples of a run so far, and their assembly into evolve.h5.
#pragma once

#include <map>
#include "gyrowave/evolve/monitors.hpp"
#include "gyrowave/evolve/snapshot.hpp"
#include "gyrowave/io/journal.hpp"

namespace gyrowave::evolve {

/// They lie in the journal's files, and in the result of a finished run that is being extended.
/// A snapshot is known by its time and a sample by its number, so what a stopped run wrote after
/// its last checkpoint does no harm. Every method but `holds` is collective.
class Archive {
 public:
  /// It refers to the journal and the settings.
  Archive(io::Journal& journal, const Settings& settings);

  /// Whether it has everything that the settings ask for up to this time.
  bool holds(double time) const;

  void add_snapshot(System& system, const wannier::Functions& functions, double time,
                    std::span<const Complex> state);
  void add_samples(const Samples& samples);

  /// Copies all that the settings ask for into the file, and returns the snapshots' totals.
  std::vector<Snapshot> assemble(io::File& file, const Layout& layout) const;
  /// The same. It calls `between` after each piece, which may throw to abandon the file.
  std::vector<Snapshot> assemble(io::File& file, const Layout& layout,
                                 const std::function<void()>& between) const;

  /// Removes the journal's snapshots and samples, once the result holds them.
  static void clear(const io::Journal& journal);

 private:
  struct Place {
    std::filesystem::path path;
    Range items;  ///< the snapshot's index in the file, or the numbers of the file's samples
  };

  /// The file that has this sample, and the most after it; null if none has.
  const Place* place_of(Index sample) const;
  void assemble_samples(io::File& file, const std::function<void()>& between) const;

  io::Journal& journal_;
  const Settings& settings_;
  std::map<double, Place> snapshots_;
  std::vector<Place> samples_;
};

}  // namespace gyrowave::evolve

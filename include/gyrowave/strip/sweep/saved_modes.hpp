// The kx that a sweep has finished, as it saves them in the journal, and their assembly into
// strip.h5.
#pragma once

#include "gyrowave/io/journal.hpp"
#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

/// The index of a kx in the sweep, and its modes.
using Solved = std::pair<Index, std::vector<Mode>>;

/// Collective over the ranks that solved them: writes the modes of several kx as one file of the
/// journal.
void store_solved(const io::Journal& journal, const std::vector<Solved>& batch, Index orbitals);

/// The modes that the journal holds. Every method but `has` is collective.
class SavedModes {
 public:
  SavedModes(const io::Journal& journal, Index kx_count);

  bool has(Index kx) const { return !places_[kx].path.empty(); }

  /// The modes of all the kx, with their branch numbers but without their profiles. Every kx must
  /// have been saved.
  std::vector<Mode> modes(const std::vector<double>& kx) const;
  /// Writes those modes as /modes, and copies their profiles to the dataset `name`, which has
  /// `orbitals` values in each row.
  void write(io::File& file, const std::vector<Mode>& modes, const std::string& name,
             Index orbitals) const;

  static void clear(const io::Journal& journal);

 private:
  /// Where the modes of one kx are saved.
  struct Place {
    std::filesystem::path path;
    Index first_mode = 0;   ///< their first row in the file's table
    Index first_entry = 0;  ///< their first row in the file's profiles
    std::vector<Mode> modes;
  };

  Matrix sketches(Index kx) const;

  void copy_profiles(io::File& file, const std::string& name, Index orbitals) const;

  parallel::Communicator comm_;
  std::vector<Place> places_;
};

}  // namespace gyrowave::strip

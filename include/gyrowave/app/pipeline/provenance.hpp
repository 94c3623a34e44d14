// What a stored result was made from, and whether a run would make it from the same.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::app {

/// The results that a stage takes from earlier ones. The same settings do not always give the same
/// model: another release or processor may choose other orbitals, or other phases for them.
class Inputs {
 public:
  /// `has_checksums` is of the stage's file. One with checksums is newer than any result that lacks
  /// a record of its inputs.
  void add_model(const model::LatticeModel& model, bool has_checksums);
  void add_wall(const model::WallScalings& walls, bool has_checksums);

  /// The record that a file carries as io::kInputsAttribute; empty if there are no inputs.
  std::string text() const;
  /// Why the file was not made from these inputs, to rounding; empty if it was.
  std::string difference(const io::File& file) const;

 private:
  struct Entry {
    std::string stage;
    std::vector<double> signature;
    bool has_checksums = false;
  };
  std::vector<Entry> entries_;
};

/// Which settings that matter differ, such as "model.reach changed from 1.0 to 2.0"; empty if none.
std::string changed_settings(const Json& before, const Json& now);

/// Collective: removes the files of the journal's run that are damaged or were made from other
/// inputs, with a warning, so that what is left can be resumed from.
void discard_unsound(const io::Journal& journal, const Inputs& inputs, Reporter& reporter);

}  // namespace gyrowave::app

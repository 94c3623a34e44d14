// Records which settings and earlier results a file was computed from, so that a later run can tell
// whether the file is still valid.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/model/lattice_model.hpp"

namespace gyrowave::app {

/// Identifies the results that a stage takes from earlier stages. The settings alone do not: with
/// the same settings, another release or processor may choose other orbitals, or other phases for
/// them.
class Inputs {
 public:
  /// `has_checksums` says whether model.h5 or wall.h5 has checksums. It dates that file: the
  /// release without checksums recorded no inputs either. So a result with no record of its inputs
  /// must be older than a model with checksums, and cannot have been computed from it.
  void add_model(const model::LatticeModel& model, bool has_checksums);
  void add_wall(const model::WallScalings& walls, bool has_checksums);

  /// The record that a file carries as io::kInputsAttribute; empty if there are no inputs.
  std::string text() const;
  /// Says how the inputs that the file records differ from these; empty if they agree to within
  /// rounding.
  std::string difference(const io::File& file) const;

 private:
  struct Entry {
    std::string stage;
    std::vector<double> signature;
    bool has_checksums = false;
  };
  std::vector<Entry> entries_;
};

/// Describes the changes of settings that can affect a result, as in "model.reach changed from 1.0
/// to 2.0"; empty if there are none.
std::string changed_settings(const Json& before, const Json& now);

/// Collective: removes those of this run's journal files that are damaged or were computed from
/// other inputs, with a warning. The run can safely resume from the rest.
void discard_unusable(const io::Journal& journal, const Inputs& inputs, Reporter& reporter);

}  // namespace gyrowave::app

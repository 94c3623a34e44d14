// The results folder of a run: one HDF5 file for each stage, summary.json, and the checkpoints.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include "gyrowave/app/json.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/format.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/io/lock.hpp"

namespace gyrowave::app {

// Only declared, so that their internal headers need not be installed with this one.
class Inputs;        // app/pipeline/provenance.hpp
struct StageOnDisk;  // app/estimates/disk.hpp

/// Whether a stored result can be reused.
struct Verdict {
  std::optional<Json> summary = {};  ///< the stored summary, if it can be reused
  std::string reason = {};           ///< why it cannot; empty if there is no file
  bool damaged = false;              ///< whether the file is damaged, as opposed to outdated
};

/// Collective: compares a stage's file with the settings and the inputs, and verifies its arrays.
/// Throws InputError for a file of a later format.
Verdict examine_result(const parallel::Communicator& comm, const std::filesystem::path& path,
                       const std::string& stage, const Json& settings, const Inputs& inputs);

/// Every method but the accessors is collective.
class ResultFolder {
 public:
  /// Makes and locks the folder. Throws InputError if it cannot be written to, or is in use.
  ResultFolder(const parallel::Communicator& comm, std::filesystem::path path, Reporter& reporter);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path file_of(const std::string& stage) const { return path_ / (stage + ".h5"); }

  /// Whether the stage has a file; and whether it has one that was computed from these settings.
  /// Neither verifies the arrays.
  bool has(const std::string& stage) const;
  bool has(const std::string& stage, const Json& settings) const;

  /// The stage's stored summary, if its file is undamaged and was computed from these settings.
  /// Throws InputError for a file in a later format, so that it is not overwritten.
  std::optional<Json> finished(const std::string& stage, const Json& settings) const;

  /// Stores a stage: `fill` writes its arrays and returns its summary. The file replaces the one
  /// before it only when it is complete.
  Json store(const std::string& stage, const Json& settings,
             const std::function<Json(io::File&)>& fill) const;

  /// Opens the stage's journal, and removes the files that are damaged or were computed from other
  /// inputs. `run` is the hash of run_name. The journal refers to the stage's earlier result, which
  /// a longer evolution extends, only if that passes the same tests.
  io::Journal open_journal(const std::string& stage, const std::string& run, const Inputs& inputs,
                           Reporter& reporter) const;

  /// The disk space that the stage's files already take.
  StageOnDisk bytes_of(const std::string& stage, const std::string& run) const;
  double free_bytes() const;
  /// Warns if the disk has less free space than this.
  void warn_unless_room(double bytes, Reporter& reporter) const;

  void write_text(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path journal_folder() const { return path_ / "checkpoints"; }
  /// Whether the stage's file has the hash `run`, and was computed from these inputs.
  bool result_is_of(const std::string& stage, const std::string& run, const Inputs& inputs) const;

  parallel::Communicator comm_;
  std::filesystem::path path_;
  std::unique_ptr<io::FolderLock> lock_;  // on the root
};

}  // namespace gyrowave::app

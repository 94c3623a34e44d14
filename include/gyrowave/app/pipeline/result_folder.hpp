// The folder of a run: one HDF5 file a stage, and summary.json.
#pragma once

#include <memory>
#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/json.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/format.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/io/lock.hpp"

namespace gyrowave::app {

/// Whether a stored result can be reused.
struct Verdict {
  std::optional<Json> summary = {};  ///< if it can
  std::string reason = {};           ///< why not; empty if there is no file
  bool damaged = false;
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

  /// Whether the stage has a file; and whether that is from these settings. Neither reads an array.
  bool has(const std::string& stage) const;
  bool has(const std::string& stage, const Json& settings) const;

  /// The summary of a sound result of this stage, if there is one from the same settings.
  /// Throws InputError rather than let a file of a later format be overwritten.
  std::optional<Json> finished(const std::string& stage, const Json& settings) const;

  /// Stores a stage: `fill` writes its arrays and returns its summary. The file replaces the one
  /// before it only when it is complete.
  Json store(const std::string& stage, const Json& settings,
             const std::function<Json(io::File&)>& fill) const;

  /// The journal of this run of a stage, with only files that can be trusted. It is given the
  /// stage's earlier result, to be extended, only if that can be trusted too.
  io::Journal open_journal(const std::string& stage, const std::string& run, const Inputs& inputs,
                           Reporter& reporter) const;

  StageOnDisk bytes_of(const std::string& stage, const std::string& run) const;
  double free_bytes() const;
  /// Warns if the disk has less free space than this.
  void warn_unless_room(double bytes, Reporter& reporter) const;

  void write_text(const std::string& name, const std::string& text) const;

 private:
  std::filesystem::path journal_folder() const { return path_ / "checkpoints"; }
  /// Whether the stage's file is of this run, and was made from these inputs.
  bool result_is_of(const std::string& stage, const std::string& run, const Inputs& inputs) const;

  parallel::Communicator comm_;
  std::filesystem::path path_;
  std::unique_ptr<io::FolderLock> lock_;  // on the root
};

}  // namespace gyrowave::app

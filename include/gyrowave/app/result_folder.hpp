// The folder of a run: one HDF5 file a stage, and summary.json.
#pragma once

#include <memory>
#include "gyrowave/app/json.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/io/format.hpp"
#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/io/lock.hpp"

namespace gyrowave::app {

/// Every method but the accessors is collective.
class ResultFolder {
 public:
  /// Makes and locks the folder. Throws InputError if it cannot be written to, or is in use.
  ResultFolder(const parallel::Communicator& comm, std::filesystem::path path, Reporter& reporter);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path file_of(const std::string& stage) const { return path_ / (stage + ".h5"); }

  /// The summary of a finished result of this stage, if there is one from the same settings.
  /// Throws InputError rather than let a file of a later format be overwritten.
  std::optional<Json> finished(const std::string& stage, const Json& settings) const;

  /// Stores a stage: `fill` writes its arrays and returns its summary. The file replaces the one
  /// before it only when it is complete.
  Json store(const std::string& stage, const Json& settings,
             const std::function<Json(io::File&)>& fill) const;

  /// Warns if the disk has less free space than this.
  void warn_unless_room(double bytes, Reporter& reporter) const;

  void write_text(const std::string& name, const std::string& text) const;

 private:
  parallel::Communicator comm_;
  std::filesystem::path path_;
  std::unique_ptr<io::FolderLock> lock_;  // on the root
};

}  // namespace gyrowave::app

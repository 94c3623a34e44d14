// The folder of a run: one HDF5 file a stage, and summary.json.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

/// The version of the layout of every file that gyrowave writes; see docs/output.md.
inline constexpr Index kFormatVersion = 1;

/// Every method but the accessors is collective.
class ResultFolder {
 public:
  /// Makes the folder. Throws InputError if it cannot be written to.
  ResultFolder(const parallel::Communicator& comm, std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path file_of(const std::string& stage) const { return path_ / (stage + ".h5"); }

  /// The summary of a finished result of this stage, if there is one from the same settings.
  /// Throws InputError rather than let a file of a later format be overwritten.
  std::optional<Json> finished(const std::string& stage, const Json& settings) const;

  /// Stores a stage: `fill` writes its arrays and returns its summary. The file replaces the one
  /// before it only when it is complete.
  Json store(const std::string& stage, const Json& settings,
             const std::function<Json(io::File&)>& fill) const;

  void write_text(const std::string& name, const std::string& text) const;

 private:
  parallel::Communicator comm_;
  std::filesystem::path path_;
};

}  // namespace gyrowave::app

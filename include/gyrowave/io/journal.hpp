// The files that a long run writes as it goes, so that it can resume however it was stopped.
#pragma once

#include <map>
#include "gyrowave/io/format.hpp"

namespace gyrowave::io {

/// The attribute in which a file records the results of earlier stages that it was computed from.
inline constexpr const char* kInputsAttribute = "inputs";

/// A folder of files named KIND-RUN-NUMBER.h5. KIND says what a file holds, such as a checkpoint or
/// a snapshot. RUN is a hash of the run's settings, so a run with other settings ignores the file.
/// Each file is written atomically, and never changed. Every method but the accessors is
/// collective.
class Journal {
 public:
  /// `run` is the hash of the settings. `result` is the result file that an earlier, finished run
  /// with the same hash may have left.
  Journal(const parallel::Communicator& comm, std::filesystem::path folder, std::string run,
          std::filesystem::path result)
      : comm_(comm), folder_(std::move(folder)), run_(std::move(run)), result_(std::move(result)) {}

  const parallel::Communicator& comm() const { return comm_; }
  const std::filesystem::path& folder() const { return folder_; }
  const std::string& run() const { return run_; }
  const std::filesystem::path& result() const { return result_; }

  /// Files written after this call carry the text as their attribute kInputsAttribute. It
  /// identifies the results that the run took from earlier stages, which the settings alone do not
  /// determine.
  void record_inputs(std::string text) { inputs_ = std::move(text); }

  /// This run's files of every kind.
  std::vector<std::filesystem::path> files() const;
  /// This run's files of a kind, oldest first.
  std::vector<std::filesystem::path> files(const std::string& kind) const;
  /// Writes the next file of a kind, and returns its path.
  std::filesystem::path add(const std::string& kind, const std::function<void(File&)>& fill);
  /// As `add`, but the caller chooses the number, so that groups of ranks can write independently.
  std::filesystem::path put(const std::string& kind, Index number,
                            const std::function<void(File&)>& fill) const;
  /// The same journal, for use by a subset of the ranks.
  Journal among(const parallel::Communicator& comm) const;
  /// Removes all files of a kind except those in `kept`, including the files of other runs.
  void remove(const std::string& kind, const std::vector<std::filesystem::path>& kept = {}) const;
  void remove_file(const std::filesystem::path& path) const;

 private:
  parallel::Communicator comm_;
  std::filesystem::path folder_;
  std::string run_;
  std::filesystem::path result_;
  std::map<std::string, Index> last_numbers_;
  std::string inputs_;
};

}  // namespace gyrowave::io

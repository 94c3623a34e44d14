// The files that a long run leaves on its way, so that it can go on after any stop.
#pragma once

#include <map>
#include "gyrowave/io/format.hpp"

namespace gyrowave::io {

inline constexpr const char* kInputsAttribute = "inputs";

/// Numbered files of several kinds in one folder. Each is written whole, and never changed. Their
/// names carry the fingerprint of the run's settings, so a run with other settings ignores them.
/// Every method but the accessors is collective.
class Journal {
 public:
  /// `result` is the file that a finished run of the same `run` may have left.
  Journal(const parallel::Communicator& comm, std::filesystem::path folder, std::string run,
          std::filesystem::path result)
      : comm_(comm), folder_(std::move(folder)), run_(std::move(run)), result_(std::move(result)) {}

  const parallel::Communicator& comm() const { return comm_; }
  const std::string& run() const { return run_; }
  const std::filesystem::path& result() const { return result_; }

  /// Each file from now on carries this text as its attribute kInputsAttribute. It describes what
  /// the run took from earlier stages, which the settings alone do not fix.
  void record_inputs(std::string text) { inputs_ = std::move(text); }

  /// This run's files of every kind.
  std::vector<std::filesystem::path> files() const;
  /// This run's files of a kind, oldest first.
  std::vector<std::filesystem::path> files(const std::string& kind) const;
  /// Writes the next file of a kind, and returns its path.
  std::filesystem::path add(const std::string& kind, const std::function<void(File&)>& fill);
  /// The same with a number of the caller's, for writers that work side by side.
  std::filesystem::path put(const std::string& kind, Index number,
                            const std::function<void(File&)>& fill) const;
  /// The same journal, for some of the ranks.
  Journal among(const parallel::Communicator& comm) const;
  /// Removes the files of a kind, of any run, but for `kept`.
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

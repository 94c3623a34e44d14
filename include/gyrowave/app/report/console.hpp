// What the user sees while a case runs. Only the root rank prints.
#pragma once

#include <chrono>
#include <ostream>
#include <vector>

#include "gyrowave/core/reporter.hpp"

namespace gyrowave::app {

/// Where the program prints.
struct Streams {
  std::ostream& out;
  std::ostream& err;
  bool terminal = false;  ///< whether a progress line may be rewritten in place
};

/// The Reporter that prints. It also collects the warnings, so that a stage can store them with its
/// result.
class Console final : public Reporter {
 public:
  /// `prints` is true on the root rank only.
  Console(const Streams& streams, bool prints) : streams_(streams), prints_(prints) {}

  /// Prints a line to the standard output.
  void say(const std::string& text);
  void error(const std::string& text);
  void progress(const std::string& task, double fraction) override;
  void note(const std::string& text) override { say("  " + text); }
  void warn(const std::string& text) override;
  void alert(const std::string& text) override { print(streams_.err, "warning: " + text); }

  /// Returns the warnings collected since the last call, and forgets them.
  std::vector<std::string> take_warnings();
  /// Undoes take_warnings, without printing them again.
  void restore_warnings(const std::vector<std::string>& texts) {
    warnings_.insert(warnings_.end(), texts.begin(), texts.end());
  }

 private:
  using Clock = std::chrono::steady_clock;
  void print(std::ostream& stream, const std::string& text);

  Streams streams_;
  bool prints_;
  bool line_open_ = false;  // whether a progress line is on the terminal, to be erased
  std::string task_;
  double first_fraction_ = 0;  // at task_start_; a resumed task does not start from 0
  double last_fraction_ = 0;
  Clock::time_point task_start_;
  Clock::time_point last_report_;
  std::vector<std::string> warnings_;
};

/// A duration such as "3.2 s" or "2 h 05 min".
std::string format_seconds(double seconds);

}  // namespace gyrowave::app

// What the user sees while a case runs. Only the root rank prints.
#pragma once

#include <chrono>
#include <ostream>
#include <vector>

#include "gyrowave/core/reporter.hpp"

namespace gyrowave::app {

struct Streams {
  std::ostream& out;
  std::ostream& err;
  bool terminal = false;  ///< whether a progress line may be rewritten in place
};

class Console final : public Reporter {
 public:
  Console(const Streams& streams, bool speaks) : streams_(streams), speaks_(speaks) {}

  void say(const std::string& text);
  void error(const std::string& text);
  void progress(const std::string& task, double fraction) override;
  void note(const std::string& text) override { say("  " + text); }
  void warn(const std::string& text) override;
  void alert(const std::string& text) override { print(streams_.err, "warning: " + text); }

  /// The warnings since the last call.
  std::vector<std::string> take_warnings();
  /// Puts warnings that were taken back, without printing them again.
  void restore_warnings(const std::vector<std::string>& texts) {
    warnings_.insert(warnings_.end(), texts.begin(), texts.end());
  }

 private:
  using Clock = std::chrono::steady_clock;
  void print(std::ostream& stream, const std::string& text);

  Streams streams_;
  bool speaks_;
  bool line_open_ = false;
  std::string task_;
  double first_fraction_ = 0;
  double last_fraction_ = 0;
  Clock::time_point task_start_;
  Clock::time_point last_report_;
  std::vector<std::string> warnings_;
};

/// A duration such as "3.2 s" or "2 h 05 min".
std::string format_seconds(double seconds);

}  // namespace gyrowave::app

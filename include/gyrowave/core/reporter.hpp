// How a stage tells its caller what is going on. Stages never print.
#pragma once

#include <string>

namespace gyrowave {

/// Ignores everything; the application overrides it. Every rank calls it with the same notes and
/// warnings, and with its own progress.
class Reporter {
 public:
  virtual ~Reporter() = default;
  virtual void progress(const std::string& /*task*/, double /*fraction*/) {}
  virtual void note(const std::string& /*text*/) {}
  /// About the result; it is stored with it.
  virtual void warn(const std::string& /*text*/) {}
  /// A warning about this run alone.
  virtual void alert(const std::string& /*text*/) {}
};

}  // namespace gyrowave

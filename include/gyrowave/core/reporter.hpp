// How a stage tells its caller what is going on. Stages never print.
#pragma once

#include <string>

namespace gyrowave {

/// This base class ignores everything; the application derives one that prints. All ranks make the
/// same notes and warnings, but each reports its own progress.
class Reporter {
 public:
  virtual ~Reporter() = default;
  /// `fraction` is the part of the task that is done, from 0 to 1.
  virtual void progress(const std::string& /*task*/, double /*fraction*/) {}
  /// Information that calls for no action.
  virtual void note(const std::string& /*text*/) {}
  /// A warning about the result. It is stored with the result, and repeated when that is reused.
  virtual void warn(const std::string& /*text*/) {}
  /// A warning that concerns only this run, such as a damaged checkpoint. It is not stored.
  virtual void alert(const std::string& /*text*/) {}
};

}  // namespace gyrowave

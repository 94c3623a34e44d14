// Holds warnings back, until the caller knows whether to report them, and on which ranks.
#pragma once

#include <string>
#include <vector>

#include "gyrowave/core/reporter.hpp"

namespace gyrowave {

/// Collects the warnings in `texts`, and passes progress on to `next`.
struct HeldWarnings final : Reporter {
  explicit HeldWarnings(Reporter& next) : shown(next) {}
  void progress(const std::string& task, double fraction) override {
    shown.progress(task, fraction);
  }
  void warn(const std::string& text) override { texts.push_back(text); }

  Reporter& shown;
  std::vector<std::string> texts;
};

}  // namespace gyrowave

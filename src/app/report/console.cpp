#include "gyrowave/app/report/console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gyrowave::app {
namespace {

constexpr const char* kClearLine = "\r\033[K";

}  // namespace

void Console::print(std::ostream& stream, const std::string& text) {
  if (!prints_) return;
  if (std::exchange(line_open_, false)) streams_.out << kClearLine << std::flush;
  stream << text + "\n" << std::flush;
}

void Console::say(const std::string& text) { print(streams_.out, text); }

void Console::error(const std::string& text) { print(streams_.err, "gyrowave: error: " + text); }

void Console::warn(const std::string& text) {
  warnings_.push_back(text);
  alert(text);
}

std::vector<std::string> Console::take_warnings() { return std::exchange(warnings_, {}); }

void Console::progress(const std::string& task, double fraction) {
  if (!prints_) return;
  const Clock::time_point now = Clock::now();
  if (task != task_ || fraction < last_fraction_) {
    task_ = task;
    first_fraction_ = fraction;
    task_start_ = last_report_ = now;
  }
  last_fraction_ = fraction;
  const auto since = [&](Clock::time_point then) {
    return std::chrono::duration<double>(now - then).count();
  };
  // A terminal's progress line is rewritten often enough to look live. A log file gets a new line
  // each time, so there the pause grows with the time elapsed, and a week's log stays readable.
  constexpr double kTerminalPause = 0.2;  // in seconds
  constexpr double kLeastLogPause = 5;
  constexpr double kMostLogPause = 600;
  constexpr double kElapsedOverPause = 4;
  const double pause = streams_.terminal ? kTerminalPause
                                         : std::clamp(since(task_start_) / kElapsedOverPause,
                                                      kLeastLogPause, kMostLogPause);
  if (since(last_report_) < pause || fraction <= first_fraction_) return;
  last_report_ = now;
  const double left = since(task_start_) * (1 - fraction) / (fraction - first_fraction_);
  const std::string line = fmt::format("  {}: {:.0f}%, {} left", task, 100 * fraction,
                                       format_seconds(std::max(left, 0.0)));
  if (!streams_.terminal) return say(line);
  streams_.out << kClearLine << line << std::flush;
  line_open_ = true;
}

std::string format_seconds(double seconds) {
  constexpr double kRoundsToHundred = 99.5;  // from 100 s on, minutes are easier to read
  if (seconds < kRoundsToHundred) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace gyrowave::app

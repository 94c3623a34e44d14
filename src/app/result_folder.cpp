#include "gyrowave/app/result_folder.hpp"

#include "gyrowave/app/memory.hpp"
#include "gyrowave/app/settings_text.hpp"
#include "gyrowave/io/files.hpp"

namespace gyrowave::app {

ResultFolder::ResultFolder(const parallel::Communicator& comm, std::filesystem::path path,
                           Reporter& reporter)
    : comm_(comm), path_(std::move(path)) {
  comm_.on_root([&] {
    io::make_output_folder(path_);
    lock_ = std::make_unique<io::FolderLock>(path_);
  });
  if (comm_.max(lock_ && !lock_->held() ? 1 : 0) > 0)
    reporter.alert(
        "this file system has no locks, so a second run in the folder would not be refused");
}

std::optional<Json> ResultFolder::finished(const std::string& stage, const Json& settings) const {
  std::string summary;
  comm_.on_root([&] {
    // A missing or damaged file is made anew.
    io::try_reading(file_of(stage), [&](const io::File& file) {
      const Json stored = Json::parse(file.text("/", "settings"), nullptr, false);
      if (stored.is_object() && essence(stored) == essence(settings))
        summary = file.text("/", "summary");
    });
  });
  comm_.broadcast(summary);
  return summary.empty() ? std::nullopt : std::optional(Json::parse(summary));
}

Json ResultFolder::store(const std::string& stage, const Json& settings,
                         const std::function<Json(io::File&)>& fill) const {
  std::string summary;
  io::write_whole(comm_, file_of(stage), [&](io::File& file) {
    summary = fill(file).dump();
    comm_.broadcast(summary);  // HDF5 needs the same bytes from every rank
    file.set_text("/", "program", "gyrowave " GYROWAVE_VERSION);
    file.set_text("/", "units", "lengths in a, times in a/c, frequencies in 2πc/a");
    file.set_text("/", "settings", settings.dump());
    file.set_text("/", "summary", summary);
  });
  return Json::parse(summary);
}

void ResultFolder::write_text(const std::string& name, const std::string& text) const {
  comm_.on_root([&] { io::write_text(path_ / name, text); });
}

void ResultFolder::warn_unless_room(double bytes, Reporter& reporter) const {
  std::error_code unknown;
  const double room = comm_.max(
      comm_.is_root() ? static_cast<double>(std::filesystem::space(path_, unknown).available) : 0);
  if (room < bytes)
    reporter.alert("a run from the start needs " + format_bytes(bytes) + " of disk space, and " +
                   format_bytes(room) + " is free");
}

}  // namespace gyrowave::app

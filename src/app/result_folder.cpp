#include "gyrowave/app/result_folder.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/io/files.hpp"

namespace gyrowave::app {

ResultFolder::ResultFolder(const parallel::Communicator& comm, std::filesystem::path path)
    : comm_(comm), path_(std::move(path)) {
  comm_.on_root([&] {
    const std::string option = "-o " + path_.string();
    std::error_code failure;
    std::filesystem::create_directories(path_, failure);
    if (failure) throw InputError(option, "cannot make the output folder: " + failure.message());
    try {
      io::write_text(path_ / ".writable", "test");
      std::filesystem::remove(path_ / ".writable");
    } catch (const std::exception& error) {
      throw InputError(option, fmt::format("the output folder is not writable ({})", error.what()));
    }
  });
}

std::optional<Json> ResultFolder::finished(const std::string& stage, const Json& settings) const {
  std::string summary;
  comm_.on_root([&] {
    Index version = 0;
    try {
      const io::File file = io::File::open(parallel::Communicator::self(), file_of(stage));
      version = file.integer("/", "format_version");
      // Unordered JSON compares objects whatever the order of their keys.
      if (nlohmann::json::parse(file.text("/", "settings"), nullptr, false) ==
          nlohmann::json::parse(settings.dump()))
        summary = file.text("/", "summary");
    } catch (const std::runtime_error&) {
      summary.clear();  // a missing or damaged file is made anew
    }
    if (version > kFormatVersion) {
      throw InputError(
          file_of(stage).string(),
          fmt::format("it has format {}, from a later gyrowave; use another output folder",
                      version));
    }
  });
  comm_.broadcast(summary);
  return summary.empty() ? std::nullopt : std::optional(Json::parse(summary));
}

Json ResultFolder::store(const std::string& stage, const Json& settings,
                         const std::function<Json(io::File&)>& fill) const {
  const std::filesystem::path draft = io::draft_of(file_of(stage));
  try {
    io::File file = io::File::create(comm_, draft);
    std::string summary = fill(file).dump();
    comm_.broadcast(summary);  // HDF5 needs the same bytes from every rank
    file.set_integer("/", "format_version", kFormatVersion);
    file.set_text("/", "program", "gyrowave " GYROWAVE_VERSION);
    file.set_text("/", "units", "lengths in a, times in a/c, frequencies in 2πc/a");
    file.set_text("/", "settings", settings.dump());
    file.set_text("/", "summary", summary);
    file.close();
    comm_.on_root([&] { io::publish(file_of(stage)); });
    return Json::parse(summary);
  } catch (const Error&) {
    std::error_code ignored;
    if (comm_.is_root()) std::filesystem::remove(draft, ignored);
    throw;
  }
}

void ResultFolder::write_text(const std::string& name, const std::string& text) const {
  comm_.on_root([&] { io::write_text(path_ / name, text); });
}

}  // namespace gyrowave::app

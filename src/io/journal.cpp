#include "gyrowave/io/journal.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>
#include <sstream>

namespace gyrowave::io {

namespace {

/// A file's number is padded with zeros to this length, so that names sort in numerical order.
constexpr std::size_t kDigits = 8;

std::set<std::string> names_in(const std::filesystem::path& folder, const std::string& prefix) {
  std::set<std::string> names;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (const std::string name = entry.path().filename(); name.starts_with(prefix))
      names.insert(name);
  }
  return names;
}

}  // namespace

Journal Journal::among(const parallel::Communicator& comm) const {
  Journal same(comm, folder_, run_, result_);
  same.inputs_ = inputs_;
  return same;
}

std::vector<std::filesystem::path> Journal::files() const {
  std::vector<std::string> names;
  comm_.on_root([&] {
    for (const std::string& name : names_in(folder_, "")) {
      if (name.find("-" + run_ + "-") != std::string::npos && name.ends_with(".h5"))
        names.push_back(name);
    }
  });
  comm_.broadcast(names);
  std::vector<std::filesystem::path> paths;
  paths.reserve(names.size());
  for (const std::string& name : names) paths.push_back(folder_ / name);
  return paths;
}

std::vector<std::filesystem::path> Journal::files(const std::string& kind) const {
  const std::string prefix = fmt::format("{}-{}-", kind, run_);
  std::string listing;
  comm_.on_root([&] {
    for (const std::string& name : names_in(folder_, prefix)) {
      const std::size_t end = prefix.size() + kDigits;
      if (name.find_first_not_of("0123456789", prefix.size()) == end && name.substr(end) == ".h5")
        listing += name + "\n";
    }
  });
  comm_.broadcast(listing);
  std::vector<std::filesystem::path> paths;
  std::istringstream lines(listing);
  for (std::string name; std::getline(lines, name);) paths.push_back(folder_ / name);
  return paths;
}

std::filesystem::path Journal::add(const std::string& kind,
                                   const std::function<void(File&)>& fill) {
  if (!last_numbers_.contains(kind)) {
    const std::vector<std::filesystem::path> known = files(kind);
    const std::string last = known.empty() ? "0" : known.back().stem();
    last_numbers_[kind] = std::stol(last.substr(last.rfind('-') + 1));
  }
  return put(kind, ++last_numbers_[kind], fill);
}

std::filesystem::path Journal::put(const std::string& kind, Index number,
                                   const std::function<void(File&)>& fill) const {
  comm_.on_root([&] { std::filesystem::create_directories(folder_); });
  std::filesystem::path path =
      folder_ / fmt::format("{}-{}-{:0{}}.h5", kind, run_, number, kDigits);
  write_whole(comm_, path, [&](File& file) {
    file.set_text("/", "run", run_);
    if (!inputs_.empty()) file.set_text("/", kInputsAttribute, inputs_);
    fill(file);
  });
  return path;
}

void Journal::remove(const std::string& kind,
                     const std::vector<std::filesystem::path>& kept) const {
  comm_.on_root([&] {
    for (const std::string& name : names_in(folder_, kind + "-")) {
      if (std::ranges::count(kept, folder_ / name) == 0) std::filesystem::remove(folder_ / name);
    }
    std::error_code not_empty;
    std::filesystem::remove(folder_, not_empty);
  });
}

void Journal::remove_file(const std::filesystem::path& path) const {
  comm_.on_root([&] { std::filesystem::remove(path); });
}

}  // namespace gyrowave::io

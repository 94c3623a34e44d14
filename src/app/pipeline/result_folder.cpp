#include "gyrowave/app/pipeline/result_folder.hpp"

#include <fmt/format.h>

#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/pipeline/audit.hpp"
#include "gyrowave/app/pipeline/dimensions.hpp"
#include "gyrowave/app/pipeline/provenance.hpp"
#include "gyrowave/evolve/storage/draft.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/io/files.hpp"

namespace gyrowave::app {

namespace {

/// Parses an attribute that holds a JSON object. If it does not, this throws std::runtime_error,
/// which io::try_reading takes for a damaged file.
Json json_attribute(const io::File& file, const std::string& name) {
  Json value = Json::parse(file.text("/", name), nullptr, false);
  if (!value.is_object()) throw std::runtime_error(name + " is not JSON");
  return value;
}

/// Not collective: opens the file once, and returns the verdict of `examine` on it. A missing or
/// unreadable file gets the verdict that says so.
Verdict examine_file(const std::filesystem::path& path,
                     const std::function<Verdict(const io::File&)>& examine) {
  if (std::error_code absent; !std::filesystem::exists(path, absent)) return {};
  Verdict verdict;
  const bool readable =
      io::try_reading(path, [&](const io::File& file) { verdict = examine(file); });
  return readable ? verdict : Verdict{{}, "it cannot be read", true};
}

/// Compares the settings and inputs that the file records with these. It reads no array.
Verdict examine_attributes(const io::File& file, const Json& settings, const Inputs& inputs) {
  Verdict verdict;
  verdict.reason = changed_settings(json_attribute(file, "settings"), settings);
  if (verdict.reason.empty()) verdict.reason = inputs.difference(file);
  if (verdict.reason.empty()) verdict.summary = json_attribute(file, "summary");
  return verdict;
}

/// Makes the checks of audit.hpp on a file that has no checksums. Any other file passes.
Verdict audit_unless_checksummed(const io::File& file, const std::string& stage,
                                 const Json& summary) {
  Verdict reusable{std::make_optional(summary)};
  try {
    if (io::has_checksums(file)) return reusable;
    if (const std::string damage = audit(stage, file, summary); !damage.empty())
      return {{}, damage, true};
    if (const std::string fault = known_fault(stage, file); !fault.empty())
      return {{}, fault, false};
    return reusable;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    return {{}, std::string("its arrays make no sense: ") + error.what(), true};
  }
}

double size_or_zero(const std::filesystem::path& path) {
  std::error_code absent;
  const std::uintmax_t bytes = std::filesystem::file_size(path, absent);
  return absent ? 0 : static_cast<double>(bytes);
}

}  // namespace

Verdict examine_result(const parallel::Communicator& comm, const std::filesystem::path& path,
                       const std::string& stage, const Json& settings, const Inputs& inputs) {
  Verdict verdict;
  std::string summary;
  comm.on_root([&] {
    verdict = examine_file(path, [&](const io::File& file) {
      Verdict first = examine_attributes(file, settings, inputs);
      if (!first.summary) return first;
      return audit_unless_checksummed(file, stage, *first.summary);
    });
    if (verdict.summary) summary = verdict.summary->dump();
  });
  comm.broadcast(summary);
  comm.broadcast(verdict.reason);
  comm.broadcast(verdict.damaged);
  if (summary.empty()) return {{}, verdict.reason, verdict.damaged};
  const std::string damage = io::find_damage(comm, {path}).front();
  return damage.empty() ? Verdict{Json::parse(summary)} : Verdict{{}, damage, true};
}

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

bool ResultFolder::has(const std::string& stage) const {
  return comm_.max(comm_.is_root() ? size_or_zero(file_of(stage)) : 0) > 0;
}

bool ResultFolder::has(const std::string& stage, const Json& settings) const {
  bool found = false;
  const auto examine = [&](const io::File& file) { return examine_attributes(file, settings, {}); };
  comm_.on_root([&] { found = examine_file(file_of(stage), examine).summary.has_value(); });
  comm_.broadcast(found);
  return found;
}

std::optional<Json> ResultFolder::finished(const std::string& stage, const Json& settings) const {
  return examine_result(comm_, file_of(stage), stage, settings, {}).summary;
}

bool ResultFolder::result_is_of(const std::string& stage, const std::string& run,
                                const Inputs& inputs) const {
  bool same = false;
  comm_.on_root([&] {
    io::try_reading(file_of(stage), [&](const io::File& file) {
      same = file.text("/", "run") == run && inputs.difference(file).empty();
    });
  });
  comm_.broadcast(same);
  return same;
}

io::Journal ResultFolder::open_journal(const std::string& stage, const std::string& run,
                                       const Inputs& inputs, Reporter& reporter) const {
  bool extends = result_is_of(stage, run, inputs);
  if (const std::string damage = extends ? io::find_damage(comm_, {file_of(stage)}).front() : "";
      !damage.empty()) {
    reporter.note(fmt::format("no snapshot or sample is taken from the damaged {}: {}",
                              file_of(stage).string(), damage));
    extends = false;
  }
  io::Journal journal(comm_, journal_folder(), run, extends ? file_of(stage) : "");
  journal.record_inputs(inputs.text());
  discard_unusable(journal, inputs, reporter);
  return journal;
}

StageOnDisk ResultFolder::bytes_of(const std::string& stage, const std::string& run) const {
  StageOnDisk bytes{0, 0, result_is_of(stage, run, {})};
  const io::Journal journal(comm_, journal_folder(), run, {});
  const std::vector<std::filesystem::path> paths = journal.files();
  comm_.on_root([&] {
    bytes.result = size_or_zero(file_of(stage));
    bytes.journal = std::max(size_or_zero(io::draft_of(file_of(stage))),
                             size_or_zero(evolve::kept_draft(journal)));
    for (const std::filesystem::path& path : paths) bytes.journal += size_or_zero(path);
  });
  comm_.broadcast(bytes);
  return bytes;
}

double ResultFolder::free_bytes() const {
  return comm_.max(comm_.is_root() ? io::free_space(path_) : 0);
}

Json ResultFolder::store(const std::string& stage, const Json& settings,
                         const std::function<Json(io::File&)>& fill) const {
  std::string summary;
  const auto write = [&](io::File& file) {
    summary = fill(file).dump();
    comm_.broadcast(summary);  // HDF5 needs the same bytes from every rank
    file.set_text("/", "program", "gyrowave " GYROWAVE_VERSION);
    file.set_text("/", "units", "lengths in a, times in a/c, frequencies in 2πc/a");
    file.set_text("/", "settings", settings.dump());
    file.set_text("/", "summary", summary);
  };
  io::write_whole_with_scales(comm_, file_of(stage), write,
                              [&](const io::File& file) { return dimensions_of(file, stage); });
  return Json::parse(summary);
}

void ResultFolder::write_text(const std::string& name, const std::string& text) const {
  comm_.on_root([&] { io::write_text(path_ / name, text); });
}

void ResultFolder::warn_unless_room(double bytes, Reporter& reporter) const {
  if (const double room = free_bytes(); room < bytes)
    reporter.alert("a run from the start needs " + format_bytes(bytes) + " of disk space, and " +
                   format_bytes(room) + " is free");
}

}  // namespace gyrowave::app

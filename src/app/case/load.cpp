#include "gyrowave/app/case/load.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/maxwell_case.hpp"
#include "gyrowave/app/case/modes_case.hpp"
#include "gyrowave/app/case/validate.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/language/override.hpp"
#include "gyrowave/app/pipeline/sweep.hpp"
#include "gyrowave/app/schema/resolve.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/exchange/home_cell.hpp"
#include "gyrowave/io/text.hpp"

namespace gyrowave::app {

namespace {

/// Collective: the root reads a file, and sends its text to all ranks.
exchange::TextFile shared_text(const parallel::Communicator& comm,
                               const std::filesystem::path& path, std::size_t most_bytes) {
  exchange::TextFile file{path.string(), ""};
  comm.on_root([&] { file.text = io::read_text(path, most_bytes).text; });
  comm.broadcast(file.text);
  return file;
}

bool is_there(const parallel::Communicator& comm, const std::filesystem::path& path) {
  std::error_code absent;
  return comm.max(comm.is_root() && std::filesystem::exists(path, absent) ? 1 : 0) > 0;
}

/// Collective: the absolute path of the file that `key` names. A path is relative to the case
/// file's folder, but one from --set is first looked for in the current folder. If there is no such
/// file, backslashes are taken for Windows' separators.
std::filesystem::path locate(const parallel::Communicator& comm, const std::string& key,
                             std::string given, const RawCase& raw,
                             const std::filesystem::path& case_path) {
  const bool from_option = is_from_option(raw, key);
  const std::filesystem::path folder = case_path.parent_path();
  if (!is_there(comm, folder / given) && !is_there(comm, given))
    std::ranges::replace(given, '\\', '/');
  const std::filesystem::path path =
      from_option && is_there(comm, given) ? std::filesystem::path(given) : folder / given;
  if (!is_there(comm, path)) throw InputError(key, "there is no file " + path.string());
  std::string whole = std::filesystem::absolute(path).lexically_normal();
  comm.broadcast(whole);
  return whole;
}

/// Collective: reads NAME_hr.dat, and those of Wannier90's other files that lie beside it.
exchange::ImportFiles read_import(const parallel::Communicator& comm, const std::string& path) {
  constexpr std::size_t kLargest = std::size_t{1} << 30U;  // 1 GiB; every rank holds the whole text
  exchange::ImportFiles files{shared_text(comm, path, kLargest)};
  if (!path.ends_with("_hr.dat")) return files;
  const auto beside = [&](const char* ending) {
    const std::string name = path.substr(0, path.rfind("_hr.dat")) + ending;
    return is_there(comm, name) ? std::optional(shared_text(comm, name, kLargest)) : std::nullopt;
  };
  files.wsvec = beside("_wsvec.dat");
  files.centres = beside("_centres.xyz");
  files.win = beside(".win");
  return files;
}

/// Collective: reads the files of [[device.rod_file]], and makes their paths in the case absolute.
std::vector<exchange::TextFile> read_rod_files(const parallel::Communicator& comm, Json& resolved,
                                               const RawCase& raw,
                                               const std::filesystem::path& case_path) {
  constexpr std::size_t kLargestFile = std::size_t{256} << 20U;  // 256 MiB, for millions of rods
  std::vector<exchange::TextFile> files;
  if (!resolved.contains("/device/rod_file"_json_pointer)) return files;
  for (Json& table : resolved["device"]["rod_file"]) {
    const std::string key = fmt::format("device.rod_file[{}].path", files.size());
    const std::filesystem::path path = locate(comm, key, table["path"], raw, case_path);
    table["path"] = path.string();
    files.push_back(shared_text(comm, path, kLargestFile));
  }
  return files;
}

/// For a file that is not in Unicode, whose encoding had to be guessed: warns of each string that
/// has non-ASCII characters, since those may have been misread.
void warn_of_non_ascii(const Json& node, const std::string& path, const RawCase& raw,
                       Reporter& reporter) {
  if (node.is_structured()) {
    for (const auto& item : node.items())
      warn_of_non_ascii(
          item.value(),
          node.is_array() ? path + "[" + item.key() + "]" : child_path(path, item.key()), raw,
          reporter);
  } else if (node.is_string() && std::ranges::any_of(node.get<std::string>(),
                                                     [](unsigned char c) { return c > 127; })) {
    reporter.alert(
        with_origin(path + ": the file is not in Unicode, so this is read as Windows-1252, as " +
                        node.dump() + "; if that is wrong, save it as UTF-8",
                    raw));
  }
}

}  // namespace

RawCase read_case(const parallel::Communicator& comm, const Request& request, Reporter& reporter) {
  // 16 MiB, a safe margin. A larger file is probably a data file that was named by mistake.
  constexpr std::size_t kLargestCase = std::size_t{16} << 20U;
  io::Decoded file;
  comm.on_root([&] { file = io::read_text(request.case_path, kLargestCase); });
  comm.broadcast(file.text);
  comm.broadcast(file.guessed);
  RawCase raw = parse_case(file.text, request.case_path);
  if (file.guessed) warn_of_non_ascii(raw.tree, "", raw, reporter);
  for (const std::string& assignment : request.overrides) apply_override(raw, assignment);
  return raw;
}

Case load_case(const parallel::Communicator& comm, const RawCase& raw,
               const std::filesystem::path& case_path, Reporter& reporter) {
  Json resolved = resolve(raw, reporter);
  std::optional<exchange::ImportFiles> files;
  if (resolved.contains("/model/import"_json_pointer)) {
    Json& path = resolved["model"]["import"];
    path = locate(comm, "model.import", path, raw, case_path).string();
    files = read_import(comm, path);
    files->known_fingerprint = exchange::fingerprint_of(*files);
  }
  const std::vector<exchange::TextFile> rod_files = read_rod_files(comm, resolved, raw, case_path);
  Case input = make_case(resolved, files);
  if (resolved.contains("device"))
    input.device = std::make_shared<const DeviceCase>(make_device_case(resolved, rod_files));
  if (resolved.contains("modes"))
    input.modes = std::make_shared<const ModesCase>(make_modes_case(input));
  validate(input, reporter);
  if (evolves_by_maxwell(resolved))
    input.maxwell = std::make_shared<const MaxwellCase>(make_maxwell_case(input));
  if (files && input.imported) exchange::check_centres(*files, *input.imported, reporter);
  refuse_absurd_sizes(input);
  if (resolved.contains("sweep")) validate_sweep(comm, input);
  return input;
}

}  // namespace gyrowave::app

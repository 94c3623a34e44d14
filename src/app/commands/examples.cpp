#include "gyrowave/app/commands/examples.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>
#include "gyrowave/app/language/names.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/io/files.hpp"
#include "gyrowave/io/text.hpp"

namespace gyrowave::app {

namespace {

/// The files of input/, by name.
const std::map<std::string, std::string>& shipped_files() {
  static const std::map<std::string, std::string> files{
#include "examples.inc"
  };
  return files;
}

std::vector<std::string> example_names() {
  std::vector<std::string> names;
  for (const auto& [file, text] : shipped_files()) {
    if (file.ends_with(".toml")) names.push_back(std::filesystem::path(file).stem());
  }
  return names;
}

/// The first sentence of the comment at the top of a case file, without its parts in parentheses.
std::string first_sentence(const std::string& text) {
  std::string sentence;
  int depth = 0;
  for (std::size_t i = 2; i < text.size(); ++i) {
    if (text[i] == '(' && depth++ == 0) sentence.pop_back();
    if (depth == 0 && (text[i] == '.' || text[i] == ':') &&
        (text[i + 1] == ' ' || text[i + 1] == '\n'))
      break;
    if (depth == 0 && text[i - 1] != '\n') sentence += text[i] == '\n' ? "" : text.substr(i, 1);
    if (text[i] == ')') --depth;
  }
  return sentence;
}

}  // namespace

std::string list_examples() {
  std::string list = "gyrowave init NAME writes one of these cases:";
  for (const std::string& name : example_names())
    list += fmt::format("\n  {:<17} {}", name, first_sentence(shipped_files().at(name + ".toml")));
  return list;
}

std::vector<std::filesystem::path> write_example(const std::string& name,
                                                 const std::filesystem::path& folder) {
  std::string stem = lower_case(name);
  if (stem.ends_with(".toml")) stem = std::filesystem::path(stem).stem();
  if (!shipped_files().contains(stem + ".toml")) {
    const std::optional<std::string> meant = likely_meant(stem, example_names());
    throw InputError("init " + name,
                     meant ? fmt::format("there is no such example; did you mean {}?", *meant)
                           : "there is no such example. " + list_examples());
  }
  std::vector<std::filesystem::path> paths{folder / (stem + ".toml")};
  for (const char* ending : {"_hr.dat", "_wsvec.dat", "_centres.xyz", ".win", "_rods.csv"}) {
    if (shipped_files().contains(stem + ending)) paths.push_back(folder / (stem + ending));
  }
  constexpr std::size_t kLargestFile = std::size_t{16} << 20U;  // far above any example's size
  std::error_code failure;
  for (const std::filesystem::path& path : paths) {
    if (std::filesystem::exists(path, failure) &&
        io::read_text(path, kLargestFile).text != shipped_files().at(path.filename()))
      throw InputError(
          path.string(),
          "it exists, and differs from the example; move it, or name another folder with -o");
  }
  if (!folder.empty()) io::make_output_folder(folder);
  for (const std::filesystem::path& path : paths)
    io::write_text(path, shipped_files().at(path.filename()));
  return paths;
}

}  // namespace gyrowave::app

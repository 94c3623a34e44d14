#include "gyrowave/app/schema/reference.hpp"

#include <fmt/format.h>
#include "gyrowave/app/schema/laboratory.hpp"

namespace gyrowave::app {

namespace {

constexpr const char* kPreface = R"(# Input reference

`gyrowave keys` prints this page. A case is a TOML file; `gyrowave init` writes examples. Lengths are in
lattice constants a, times in a/c, and frequencies are ωa/2πc. Positions are Cartesian. "The paper" is
Ablowitz and Cole (2020), and the [glossary](glossary.md) explains the other terms.

With `crystal.lattice_constant_mm`, a key that has a second name ending in `_mm`, `_ghz` or `_ns` may be
given in that unit instead. `gyrowave check` and the results show it converted.

## Spelling

| as it is typed or saved | how it is read |
|---|---|
| UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; any line ends | all in the same way; bytes that are not Unicode are read as Windows-1252, with a warning if they are in a name or a path |
| `[Bands]`, `Radius`, `"Cylinder"`, `True` | without regard to letter case |
| curly quotes, no-break spaces, − and –, full-width letters, a Markdown fence | as the ASCII characters that they resemble; a code fence is ignored |
| `15`, `15.0`, `"15"`, `.5`, `5.`, `1d-3` | as numbers; `24.0` counts as a whole number |
| `profile = cylinder` | as text |
| `radius = 0,11`, `[0,5; 1,5]`, `window = [0,54, 0,57]` | as numbers with decimal commas, since no other reading is valid |
| `until = 1,500`, `kx = [2,36]`, `kx = [0,5, 1,5]` | refused as ambiguous; the message gives the line |
| `kx = [1,2]`, `snapshots = [100,300]` | as two numbers, with a warning; refused if the file has decimal commas |
| `"data\new_hr.dat"`, `"$\beta$"` | with the backslashes kept; in a path, a backslash may stand for `/` |

A path is relative to the case file's folder. `--set KEY=VALUE` reads values in the same way as the
file, and its paths may also be relative to the current folder.

NaN, infinities and values beyond the limits below are refused, as is a case of more than 16 MiB.
`gyrowave run` refuses a case whose estimated memory is more than its ranks have. On any machine,
`gyrowave check` refuses a case that needs more than 500 TB of memory or disk space, or 20 TB on one
rank. If PETSc was built with 32-bit indices, a strip or the state of an evolution can have at most
2³¹ unknowns.
)";

/// The text as a cell of a Markdown table, in which | must be escaped.
std::string escaped(const std::string& cell) {
  std::string text;
  for (const char c : cell) text += c == '|' ? "\\|" : std::string(1, c);
  return text;
}

}  // namespace

std::string reference_page() {
  std::string page = kPreface;
  for (const Table& table : tables()) {
    page += fmt::format("\n## `{}`\n\n{}\n\n", table.header(), table.help);
    page += "| key | meaning | value | if left out |\n|---|---|---|---|\n";
    for (const Key& key : table.keys) {
      const std::string twin = laboratory_name(table, key);
      page += fmt::format("| `{}`{} | {} | {} | {} |\n", key.name,
                          twin.empty() ? "" : ", or `" + twin + "`", escaped(key.help),
                          key.rule.description, key.when_absent);
    }
  }
  return page;
}

}  // namespace gyrowave::app

#include "support/fuzz.hpp"

#include <sstream>

#include "gyrowave/app/case/device_case.hpp"
#include "gyrowave/app/case/validate.hpp"
#include "gyrowave/app/commands/command_line.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/language/override.hpp"
#include "gyrowave/app/schema/resolve.hpp"
#include "gyrowave/app/schema/settings_text.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/io/text.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::fixtures {
namespace {

void demand(bool holds, const std::string& fault) {
  if (!holds) throw std::logic_error(fault);
}

std::vector<std::string> parts_of(const std::string& text, char mark) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, mark);) parts.push_back(part);
  return parts;
}

/// Settings that are accepted must come back unchanged from the text that they are stored as.
void judge_case(const app::RawCase& raw, const std::vector<exchange::TextFile>& rod_files = {}) {
  const app::Json resolved = app::resolve(raw, silent());
  const std::string stored = app::to_toml(resolved);
  std::string again;
  const std::string refusal = error_of(
      [&] { again = app::to_toml(app::resolve(app::parse_case(stored, "stored"), silent())); });
  demand(again == stored, "these settings do not come back: " + refusal + "\n" + stored);
  if (resolved.contains("model") && resolved["model"].contains("import")) return;
  app::Case input = app::make_case(resolved);
  if (resolved.contains("device")) {
    input.device = std::make_shared<app::DeviceCase>(app::make_device_case(resolved, rod_files));
    for (const device::Rod& rod : input.device->device.rods)
      demand(rod.shape.centre.allFinite() && rod.shape.reach() > 0, "a rod has no place or size");
  }
  app::validate(input, silent());
  app::refuse_absurd_sizes(input);
}

void judge_options(const std::string& text) {
  app::RawCase raw = app::parse_case("[[crystal.rod]]\nradius = 0.2\nepsilon = 9\n[bands]", "case");
  for (const std::string& assignment : parts_of(text, '\n')) app::apply_override(raw, assignment);
  judge_case(raw);
}

void judge_rod_file(const std::string& bytes) {
  static const app::RawCase raw = app::parse_case(
      "crystal.lattice_constant_mm = 20\n"
      "device = {x = [-9, 9], y = [-9, 9], rod_file = [{path = 'a', radius = 0.1, epsilon = 9}]}",
      "case");
  judge_case(raw, {{"file", io::decode_text(bytes).text}});
}

void judge_command_line(const std::string& text) {
  const std::optional<double> walltime = app::parse_command_line(parts_of(text, '\n')).walltime;
  demand(!walltime || *walltime > 0, "a wall time is not positive");
}

void judge_import(const std::string& text) {
  const std::vector<std::string> parts = parts_of(text, '@');
  const auto file = [&](std::size_t i) -> std::optional<exchange::TextFile> {
    if (i >= parts.size() || parts[i].empty()) return std::nullopt;
    return exchange::TextFile{"file", io::decode_text(parts[i]).text};
  };
  const model::LatticeModel model = exchange::import_model(
      {file(0).value_or(exchange::TextFile()), file(3), file(1), file(2)}, {{}, 0.25, {}, {}});
  for (const auto& [cell, block] : model.hoppings)
    demand(block.allFinite() && block.rows() == model.orbitals(), "a hopping is unsound");
  for (const Vec2& centre : model.centres) demand(centre.allFinite(), "a centre is not finite");
}

}  // namespace

bool try_input(const std::string& bytes) {
  if (bytes.empty()) return false;
  const std::string rest = bytes.substr(1);
  try {
    if (bytes[0] == 'S') {
      judge_options(rest);
    } else if (bytes[0] == 'W') {
      judge_command_line(rest);
    } else if (bytes[0] == 'I') {
      judge_import(rest);
    } else if (bytes[0] == 'R') {
      judge_rod_file(rest);
    } else {
      judge_case(app::parse_case(io::decode_text(rest).text, "case"));
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<std::string> sound_inputs() {
  const auto shipped = [](const std::filesystem::path& name) {
    return io::read_text(GYROWAVE_SOURCE_DIR "/input" / name, 1U << 20U).text;
  };
  std::vector<std::string> inputs{
      "Scrystal.rod[0].kappa=0,5\nstrip={kx=[1, 2], window=[0,5; 0,6]}\nbands.points.0=[0, 0.5]",
      "Sevolve={half_length=9, half_width=4, until=1d2, source=[{at=[0, 0], frequency=.5}]}",
      "Scrystals.b.rod=[{profile='polygon', corners=[[0, 0], [.2, 0], [0, .2]], epsilon=4}]\n"
      "device={x=[0, 3], y=[0, 2], boundary={top='absorbing'}, metal=[{centre=[1, 1], "
      "radius=.3}]}\n"
      "device.region=[{turn=9}, {crystal='b', angle=30, polygon=[[0, 0], [3, 0], [3, 1]]}]\n"
      "steady={frequencies=3, window=[.5, .6], antenna=[{at=[2, 1.2]}], probe=[{at=[0, 0]}]}",
      "Rsep=;\n# rods\nx (mm);y (mm);\"r/mm\";shape;eps\n-1,5;2;0,5;cylinder;\n30;4;;;12\n",
      "R% x y d\r\n1.5 2 0.2 # first\r\n-3 4 1d-1\r\n",
      "Wrun\ncase.toml\n--walltime\n1-12:30:00\n--set\na=b\n--\n-ts_view",
      "I" + shipped("haldane_hr.dat") + "@" + shipped("haldane_centres.xyz") + "@" +
          shipped("haldane.win"),
      "Ione\n1\n1\n1\n1 0 0 1 1 1.5d0 0\n@@@images\n1 0 0 1 1\n2\n0 0 0\n-2 0 1\n"};
  for (const auto& entry : std::filesystem::directory_iterator(GYROWAVE_SOURCE_DIR "/input")) {
    if (entry.path().extension() == ".toml")
      inputs.push_back("C" + shipped(entry.path().filename()));
  }
  std::ranges::sort(inputs);
  return inputs;
}

}  // namespace gyrowave::fixtures

#include "gyrowave/app/report/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "gyrowave/app/schema/values.hpp"

namespace gyrowave::app {
namespace {

/// Builds the report: headings, each followed by lines of a label and a value.
class Lines {
 public:
  /// A heading is printed with its first line, so one that has no lines is left out.
  void heading(const std::string& name) { pending_heading_ = "\n" + name + "\n"; }
  void add(const std::string& label, const std::string& value) {
    text_ += std::exchange(pending_heading_, "");
    text_ += fmt::format("  {:<22}{}\n", label, value);
  }

  /// Calls add_item on the first few items, and says how many more there are.
  template <class AddItem>
  void add_some(const Json& items, AddItem add_item) {
    constexpr std::size_t kMost = 8;  // so that the report stays about one screen long
    for (std::size_t i = 0; i < std::min(items.size(), kMost); ++i) add_item(items[i]);
    if (items.size() > kMost)
      add("", fmt::format("and {} more in summary.json", items.size() - kMost));
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::string pending_heading_;
};

double number(const Json& table, const char* name) { return table.at(name).get<double>(); }

std::string numbers(const Json& values, int digits, double scale = 1) {
  std::vector<std::string> words;
  for (const Json& value : values) {
    const double x = number_or_nan(value);
    words.push_back(std::isnan(x) ? "none" : fmt::format("{:.{}f}", scale * x, digits));
  }
  return fmt::format("{}", fmt::join(words, ", "));
}

/// As `numbers`, but one that rounds to zero has no minus sign.
std::string rounded_numbers(Json values, int digits) {
  for (Json& value : values) {
    if (std::abs(value.get<double>()) < 0.5 * std::pow(10.0, -digits)) value = 0.0;
  }
  return numbers(values, digits);
}

std::string band_names(const Json& members) {
  return members.size() > 1
             ? fmt::format("bands {} to {}", members.front().dump(), members.back().dump())
             : "band " + members.front().dump();
}

std::string chern_numbers(const Json& stage) {
  std::vector<std::string> words;
  for (const Json& group : stage["groups"]) {
    const Json& members = group.at("bands");
    std::string word = group.at("chern").is_null() ? "undefined" : group["chern"].dump();
    const std::string which = band_names(members);
    if (group.contains("beyond_window")) {
      word = fmt::format("unknown ({}, beyond the window)", which);
    } else if (group["chern"].is_null()) {
      word += fmt::format(" ({}, touching the next)", which);
    } else if (members.size() > 1) {
      word += fmt::format(" ({} together)", which);
    }
    words.push_back(word);
  }
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string edges(const Json& gap) {
  const std::string text = fmt::format("{:.5f} to {:.5f}", number(gap, "low"), number(gap, "high"));
  return gap.contains("low_ghz") ? fmt::format("{} ({:.5g} to {:.5g} GHz)", text,
                                               number(gap, "low_ghz"), number(gap, "high_ghz"))
                                 : text;
}

/// The Chern numbers and gaps. For a model, the crystal's are printed beside them.
void add_topology(Lines& lines, const Json& stage) {
  if (!stage.contains("groups")) return;
  const Json crystal = stage.value("crystal", Json::object());
  if (!stage["groups"].empty())
    lines.add("Chern numbers", chern_numbers(stage) +
                                   (crystal.empty() ? "" : "; crystal " + chern_numbers(crystal)));
  for (const Json& gap : stage.at("gaps")) {
    std::string text = edges(gap);
    for (const Json& exact : crystal.value("gaps", Json::array())) {
      if (exact.at("above") == gap.at("above")) text += "; crystal " + edges(exact);
    }
    lines.add("gap above band " + gap.at("above").dump(), text);
  }
}

void add_band_sets(Lines& lines, const Json& bands) {
  lines.add_some(bands.value("wilson_sets", Json::array()), [&](const Json& set) {
    lines.add("Wilson loops",
              fmt::format("{}: winding {}; centres {} at k₂ = 0", band_names(set.at("bands")),
                          set.at("chern").dump(), rounded_numbers(set.at("centres"), 3)));
  });
  lines.add_some(bands.value("valleys", Json::array()), [&](const Json& set) {
    lines.add("valley Chern numbers", fmt::format("{}: {} at K and K′", band_names(set.at("bands")),
                                                  rounded_numbers(set.at("chern"), 3)));
  });
}

void add_rotation(Lines& lines, const Json& rotation) {
  lines.add("rotation",
            fmt::format("order {} about ({}); eigenvalues exp(2πi m/n), from band 1 up",
                        rotation.at("order").dump(), rounded_numbers(rotation.at("centre"), 4)));
  for (const Json& point : rotation.at("points")) {
    std::vector<std::string> words;
    for (const Json& level : point.at("levels")) {
      const std::string m = numbers(level.at("m"), 0);
      words.push_back(level["m"].size() > 1 ? "(" + m + ")" : m);
    }
    lines.add(fmt::format("m at {}, n = {}", point.at("name").get<std::string>(),
                          point.at("order").dump()),
              words.empty() ? "none, as the lowest level continues beyond bands.count"
                            : fmt::format("{}", fmt::join(words, ", ")));
  }
}

void add_bands(Lines& lines, const Json& bands) {
  lines.heading(bands.contains("plane_waves") ? "Crystal" : "Bands");
  lines.add_some(bands.at("points"), [&](const Json& point) {
    lines.add("k = " + numbers(point.at("k"), 3), numbers(point.at("frequencies"), 6));
  });
  add_topology(lines, bands);
  add_band_sets(lines, bands);
  if (bands.contains("rotation")) add_rotation(lines, bands["rotation"]);
  if (!bands.contains("plane_waves")) return;
  lines.add("accuracy", fmt::format("about {:.0e}, with {}", number(bands, "discretisation_error"),
                                    bands.contains("degree")
                                        ? "tiles of degree " + bands["degree"].dump()
                                        : bands.at("plane_waves").dump() + " plane waves"));
  if (bands.contains("with_dispersion")) lines.add("note", bands["with_dispersion"].at("text"));
}

void add_model(Lines& lines, const Json& wannier, const Json& model) {
  lines.heading("Model");
  if (wannier.is_null()) return add_topology(lines, model);
  lines.add("Wannier spreads",
            fmt::format("{} after {} iterations", numbers(wannier.at("spreads"), 4),
                        wannier.at("iterations").dump()));
  lines.add("reach", fmt::format("{:g}", number(model, "reach")));
  add_topology(lines, model);
  lines.add("band errors, %", numbers(model.at("band_error"), 2, 100));
  lines.add("field overlaps", numbers(model.at("field_overlap"), 4));
  lines.add("growth rate", model.at("stable").get<bool>()
                               ? "0, proved for every k"
                               : fmt::format("{:.2g}", number(model, "growth_rate")));
  const Json& trusted = model.at("trusted_range");
  lines.add("trusted frequencies", trusted.is_null()
                                       ? "none"
                                       : fmt::format("{:.4f} to {:.4f}", trusted[0].get<double>(),
                                                     trusted[1].get<double>()));
  for (const Json& remark : model.at("remarks")) lines.add("note", remark);
}

/// Lists only the values at which the Chern numbers, or the groups of touching bands, change.
void add_sweep(Lines& lines, const Json& sweep) {
  lines.heading("Chern numbers by " + sweep.at("key").get<std::string>());
  Json changes = Json::array();
  for (const Json& point : sweep.at("points")) {
    if (changes.empty() || point.at("groups") != changes.back().at("groups"))
      changes.push_back(point);
  }
  lines.add_some(changes, [&](const Json& point) {
    lines.add(fmt::format("from {:g}", number(point, "value")), chern_numbers(point));
  });
}

void add_strip(Lines& lines, const Json& strip) {
  lines.heading("Strip");
  lines.add("modes", strip.at("mode_count").dump() + (strip.at("count_proved").get<bool>()
                                                          ? ", proved to be all"
                                                          : ", and a further search met none"));
  if (strip.contains("resolution"))
    lines.add("accuracy",
              fmt::format("about {:.0e}, full-wave", number(strip, "discretisation_error")));
  lines.add_some(strip.value("modes", Json::array()), [&](const Json& mode) {
    lines.add(fmt::format("kx = {:.4f}", number(mode, "kx")),
              fmt::format("{:.6f}, {}, velocity {:+.4f}", number(mode, "frequency"),
                          mode.at("side").get<std::string>(), number(mode, "velocity")));
  });
  for (const Json& gap : strip.value("census", Json::array())) {
    lines.add(
        "gap above band " + gap.at("above").dump(),
        fmt::format(
            "{} clockwise and {} anticlockwise on the top wall; gap Chern number {}{}{}",
            gap.at("top").at("clockwise").dump(), gap["top"].at("anticlockwise").dump(),
            gap.at("gap_chern").dump(), gap.at("agrees").get<bool>() ? "" : ", which DIFFERS",
            gap.value("in_crystal", true) ? "" : "; the crystal lacks most or all of this gap"));
  }
}

/// The range of a transmission or reflection over the window. Where too little energy is incident,
/// the value is null in JSON that was read from a file, and NaN in JSON that was not.
std::string range_of_ratios(const Json& all) {
  std::vector<double> known;
  for (const Json& ratio : all) {
    if (ratio.is_number() && !std::isnan(ratio.get<double>())) known.push_back(ratio);
  }
  if (known.empty()) return "null in the whole window";
  const auto [least, most] = std::ranges::minmax(known);
  return known.size() == all.size()
             ? fmt::format("{:.5f} to {:.5f} in the window", least, most)
             : fmt::format("{:.5f} to {:.5f} at {} of {} frequencies, and null at the others",
                           least, most, known.size(), all.size());
}

void add_evolve(Lines& lines, const Json& evolve) {
  lines.heading("Evolution");
  if (evolve.value("solver", "") == "maxwell") {
    lines.add("frequencies resolved", edges(evolve.at("window")));
    lines.add("accuracy", fmt::format("about {:.0e}, with degree {} and {} unknowns",
                                      number(evolve, "discretisation_error"),
                                      evolve.at("degree").dump(), evolve.at("unknowns").dump()));
  }
  if (evolve.contains("outside_share")) {
    lines.add("window",
              fmt::format("{:.5f} to {:.5f}, with {} modes", number(evolve["window"], "low"),
                          number(evolve["window"], "high"), evolve.at("modes").get<Index>()));
    lines.add("outside the window", fmt::format("{:.2e} of the start's energy, which is dropped",
                                                number(evolve, "outside_share")));
  }
  if (evolve.contains("phase_error"))
    lines.add("phase error", fmt::format("at most {:.2e} radians at the final time",
                                         number(evolve, "phase_error")));
  lines.add_some(evolve.at("snapshots"), [&](const Json& snapshot) {
    lines.add(fmt::format("t = {:g}", number(snapshot, "time")),
              fmt::format("norm {:.6g}, energy {:.8g}, centre ({})", number(snapshot, "norm"),
                          number(snapshot, "energy"), numbers(snapshot.at("centre"), 2)));
  });
  if (evolve.contains("precision_error"))
    lines.add("single precision",
              fmt::format("relative error about {:.1e}", number(evolve, "precision_error")));
  lines.add_some(evolve.value("lines", Json::array()), [&](const Json& line) {
    lines.add("energy through", fmt::format("{}: {:.6g}", line.at("name").get<std::string>(),
                                            number(line, "energy")));
  });
  for (const char* name : {"transmission", "reflection"}) {
    const Json all = evolve.value("spectrum", Json::object()).value(name, Json::array());
    if (!all.empty()) lines.add(name, range_of_ratios(all));
  }
}

/// The value that `read` takes from the only item, or the range of its values over several.
template <class Read>
std::string value_or_range(const Json& items, int digits, Read read) {
  std::vector<double> values;
  values.reserve(items.size());
  for (const Json& item : items) values.push_back(read(item));
  const auto [least, most] = std::ranges::minmax(values);
  return least == most ? fmt::format("{:.{}g}", least, digits)
                       : fmt::format("{:.{}g} to {:.{}g}", least, digits, most, digits);
}

/// A sweep is shown by the range of each quantity, so its length does not matter.
void add_steady(Lines& lines, const Json& steady, bool te) {
  constexpr int kShownDigits = 5;
  const Json& points = steady.at("points");
  const auto range_of = [&](const char* name) {
    return value_or_range(points, kShownDigits,
                          [&](const Json& point) { return number(point, name); });
  };
  // Calls add(i) for the first few items of the list that each point has under this name.
  const auto add_each = [&](const char* name, const auto& add) {
    std::size_t i = 0;
    lines.add_some(points.at(0).at(name), [&](const Json& /*item*/) { add(i++); });
  };
  const auto range_of_item = [&](const char* name, std::size_t i) {
    return value_or_range(points, kShownDigits,
                          [&](const Json& point) { return point.at(name).at(i).get<double>(); });
  };
  lines.heading("Steady state");
  lines.add(points.size() == 1 ? "frequency" : fmt::format("{} frequencies", points.size()),
            range_of("frequency") + (points.at(0).contains("frequency_ghz")
                                         ? " (" + range_of("frequency_ghz") + " GHz)"
                                         : ""));
  lines.add("accuracy", fmt::format("about {:.0e}, with degree {} and {} unknowns",
                                    number(steady, "discretisation_error"),
                                    steady.at("degree").dump(), steady.at("unknowns").dump()));
  for (const char* power : {"emitted", "absorbed", "radiated"}) {
    if (const std::string text = range_of(power); text != "0")
      lines.add(fmt::format("power {}", power), text);
  }
  add_each("probes", [&](std::size_t i) {
    lines.add(fmt::format("|{}| at probe {}", te ? 'H' : 'E', i),
              value_or_range(points, kShownDigits, [&](const Json& point) {
                const Json& field = point.at("probes").at(i);
                return std::hypot(field.at(0).get<double>(), field.at(1).get<double>());
              }));
  });
  add_each("lines", [&](std::size_t i) {
    lines.add("power through",
              steady.at("line_names").at(i).get<std::string>() + ": " + range_of_item("lines", i));
  });
  add_each("ldos", [&](std::size_t i) {
    lines.add(fmt::format("LDOS at point {}", i), range_of_item("ldos", i));
  });
  lines.add_some(steady.at("transmission"), [&](const Json& pair) {
    lines.add("transmission",
              fmt::format("{} to {}: {} dB", pair.at("from").get<std::string>(),
                          pair.at("to").get<std::string>(),
                          value_or_range(pair.at("decibels"), 3,
                                         [](const Json& value) { return value.get<double>(); })));
  });
}

void add_resonances(Lines& lines, const Json& modes) {
  lines.heading("Resonances");
  lines.add("modes",
            fmt::format(
                "{} from {:.6g} to {:.6g}; {}", modes.at("count").dump(),
                number(modes.at("window"), "low"), number(modes.at("window"), "high"),
                modes.at("count_proved") == true ? "none is missing" : "the count is not proved"));
  if (modes.contains("degree"))
    lines.add("accuracy",
              fmt::format("about {:.0e}, with degree {} and {} unknowns", number(modes, "error"),
                          modes.at("degree").dump(), modes.at("unknowns").dump()));
  if (modes.contains("invariant"))
    lines.add("invariant", fmt::format("{:.3f}, for the modes below {:.6g}",
                                       number(modes, "invariant"), number(modes, "invariant_at")));
  std::size_t i = 0;
  lines.add_some(modes.at("frequencies"), [&](const Json& frequency) {
    const auto of_mode = [&](const char* name) { return number_or_nan(modes.at(name).at(i)); };
    std::string text = fmt::format("{:.6f}", frequency.get<double>());
    if (modes.contains("frequencies_ghz"))
      text += fmt::format(" ({:.6g} GHz)", of_mode("frequencies_ghz"));
    text += fmt::format(", in {:.1f} cells, {:.0f}% at the edge", of_mode("participations"),
                        100 * of_mode("edge_shares"));
    if (modes.contains("quality_factors") && of_mode("quality_factors") > 0)
      text += fmt::format(", Q = {:.4g}", of_mode("quality_factors"));
    lines.add(fmt::format("mode {}", i++), text);
  });
}

}  // namespace

std::string closing_report(const Json& summary) {
  Lines lines;
  if (summary.contains("bands")) add_bands(lines, summary["bands"]);
  if (summary.contains("sweep")) add_sweep(lines, summary["sweep"]);
  if (summary.contains("model"))
    add_model(lines, summary.value("wannier", Json()), summary["model"]);
  if (summary.contains("wall")) {
    const Json& wall = summary["wall"];
    lines.heading("Metal wall");
    lines.add("fitted in the gap", edges(wall.at("gap")));
    lines.add("edge modes",
              fmt::format("within {:.1e} in frequency and {:.1f}% in velocity",
                          number(wall, "frequency_error"), 100 * number(wall, "velocity_error")));
  }
  if (summary.contains("strip")) add_strip(lines, summary["strip"]);
  if (summary.contains("device")) {
    lines.heading("Device");
    lines.add("rods", summary["device"].at("rods").dump());
    lines.add("pieces of metal", summary["device"].at("metals").dump());
  }
  if (summary.contains("steady"))
    add_steady(lines, summary["steady"], summary.contains("/device/polarisation"_json_pointer));
  if (summary.contains("evolve")) add_evolve(lines, summary["evolve"]);
  if (summary.contains("modes")) add_resonances(lines, summary["modes"]);
  return lines.text();
}

}  // namespace gyrowave::app

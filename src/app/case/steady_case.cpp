#include "gyrowave/app/case/steady_case.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/device/placement.hpp"

namespace gyrowave::app {
namespace {

/// A key of [steady] that may be given as ωa/2πc, or in GHz.
class FrequencyKey {
 public:
  FrequencyKey(const Json& table, const std::string& name, const LaboratoryUnits& units) {
    const std::string in_ghz = name + "_ghz";
    const std::string& given = table.contains(in_ghz) ? in_ghz : name;
    key_ = "steady." + given;
    value_ = table.value(given, Json());
    if (given == name) return;
    if (table.contains(name))
      throw InputError(key_, fmt::format("give {} or {}, but not both", name, in_ghz));
    if (!units.lattice_constant_mm)
      throw InputError(key_, "frequencies in GHz need crystal.lattice_constant_mm");
    unit_ = units.ghz_per_unit();
  }

  const std::string& key() const { return key_; }
  bool is_given() const { return !value_.is_null(); }
  bool is_list() const { return value_.is_array(); }
  Index count() const { return value_; }

  /// The list as ωa/2πc.
  std::vector<double> list() const {
    // Safe margins, which catch a wrong unit. The upper one is also that of the key `frequencies`.
    constexpr Interval kAllowed{1e-6, 1000};
    std::vector<double> frequencies;
    frequencies.reserve(value_.size());
    for (const double given : value_) {
      if (!kAllowed.contains(frequencies.emplace_back(given / unit_)))
        throw InputError(key_, fmt::format("{:g} is ωa/2πc = {:g}, which must be from {:g} to {:g}",
                                           given, given / unit_, kAllowed.low, kAllowed.high));
    }
    return frequencies;
  }

 private:
  std::string key_;
  Json value_;
  double unit_ = 1;
};

std::vector<double> steady_frequencies(const Json& table, const LaboratoryUnits& units) {
  constexpr Index kUsualCount = 101;  // as for evolve.spectrum.points; the help text quotes it
  const FrequencyKey frequencies(table, "frequencies", units);
  const FrequencyKey window(table, "window", units);
  if (frequencies.is_list()) {
    if (window.is_given())
      throw InputError(
          window.key(),
          fmt::format("it needs a number of frequencies, but {} is a list", frequencies.key()));
    std::vector<double> list = frequencies.list();
    if (list.empty()) throw InputError(frequencies.key(), "the list is empty");
    return list;
  }
  if (!window.is_given())
    throw InputError(frequencies.key(),
                     frequencies.is_given()
                         ? fmt::format("{0} is a number of frequencies, which needs a window; for "
                                       "the single frequency {0}, write [{0}]",
                                       frequencies.count())
                         : "is missing; give a list, such as [0.552], or a window");
  const std::vector<double> ends = window.list();
  const Index count = frequencies.is_given() ? frequencies.count() : kUsualCount;
  if (count == 1) return {(ends[0] + ends[1]) / 2};
  const RealVector spaced = RealVector::LinSpaced(count, ends[0], ends[1]);
  return {spaced.begin(), spaced.end()};
}

/// Sets the indices of the maps' frequencies, and appends those that are not in the list.
void choose_maps(const FrequencyKey& maps, steady::Settings& settings) {
  constexpr double kSame = 1e-12;  // a relative difference that is only rounding
  std::vector<double>& frequencies = settings.frequencies;
  if (!maps.is_given()) {
    if (settings.excitations() > 0) settings.maps = {std::ssize(frequencies) / 2};
    return;
  }
  std::map<double, Index> indices;
  for (Index i = 0; i < std::ssize(frequencies); ++i) indices.emplace(frequencies[i], i);
  std::set<Index> taken;
  for (const double wanted : maps.list()) {
    if (settings.excitations() == 0)
      throw InputError(maps.key(), "there is no field to store without a source or an antenna");
    auto found = indices.lower_bound(wanted * (1 - kSame));
    if (found == indices.end() || found->first > wanted * (1 + kSame)) {
      found = indices.emplace(wanted, std::ssize(frequencies)).first;
      frequencies.push_back(wanted);
    }
    if (taken.insert(found->second).second) settings.maps.push_back(found->second);
  }
}

device::Box to_map_box(const Json& table, const device::Box& whole) {
  device::Box box = whole;
  for (const int axis : {0, 1}) {
    const std::string name = axis == 0 ? "map_x" : "map_y";
    if (!table.contains(name)) continue;
    box[axis] = to_interval(table[name]);
    const Interval allowed = whole.grown(device::kOnOutline)[axis];
    if (!allowed.contains(box[axis].low) || !allowed.contains(box[axis].high))
      throw InputError("steady." + name,
                       fmt::format("it reaches outside the device, which covers [{:g}, {:g}]",
                                   whole[axis].low, whole[axis].high));
  }
  return box;
}

steady::MapGrid to_map_grid(const Json& table, const device::Device& device,
                            const steady::Settings& settings) {
  // The help text of map_resolution quotes the first three. They give a smooth picture that is
  // still quick to store and to draw.
  constexpr double kPixelsPerLength = 20;
  constexpr double kPixelsPerWavelength = 40;
  constexpr double kUsualMostPixels = 2e6;
  constexpr double kMostPixels = 1e8;  // a safe margin; such a map takes gigabytes
  const device::Box box = to_map_box(table, device.box);
  if (settings.maps.empty()) return {box};
  const Vec2 size(box.x.width(), box.y.width());
  Vec2 pixels;
  if (const auto resolution = optional<double>(table, "map_resolution")) {
    pixels = (*resolution * size).array().round().max(1.0);
    if (pixels.prod() > kMostPixels)
      throw InputError(
          "steady.map_resolution",
          fmt::format("it gives {:.2g} pixels, and the limit is {:g}; lower it, or set "
                      "map_x and map_y",
                      pixels.prod(), kMostPixels));
  } else {
    double wanted = kPixelsPerLength;
    for (const Index i : settings.maps)
      wanted = std::max(
          wanted, kPixelsPerWavelength * settings.frequencies[i] * std::sqrt(device.background));
    pixels = (wanted * size).array().round().max(1.0);
    if (pixels.prod() > kUsualMostPixels)
      pixels = (std::sqrt(kUsualMostPixels / size.prod()) * size)
                   .array()
                   .floor()
                   .max(1.0)
                   .min(kUsualMostPixels);
  }
  return {box, std::lround(pixels[0]), std::lround(pixels[1])};
}

/// The points `at` of a repeated table.
std::vector<Vec2> points_of_tables(const Json& tables) {
  std::vector<Vec2> points;
  points.reserve(tables.size());
  for (const Json& table : tables) points.push_back(to_point(table.at("at")));
  return points;
}

void refuse_repeated_names(const Json& table, const char* kind) {
  std::set<std::string> names;
  for (const Json& item : items(table, kind)) {
    const std::string key = fmt::format("steady.{}[{}].name", kind, names.size());
    if (!names.insert(item.at("name").get<std::string>()).second)
      throw InputError(key, fmt::format("an earlier {} has this name", kind));
  }
}

}  // namespace

steady::Settings to_steady(const Json& resolved, const device::Device& device) {
  const Json& table = resolved.at("steady");
  const LaboratoryUnits units = LaboratoryUnits::of(resolved);
  steady::Settings settings{steady_frequencies(table, units), resolved.at("device").at("tolerance"),
                            table.at("loss")};
  for (const Json& source : items(table, "source"))
    settings.sources.push_back({to_point(source.at("at")),
                                source.at("amplitude").get<double>() * phase(source.at("phase"))});
  for (const char* kind : {"antenna", "line"}) refuse_repeated_names(table, kind);
  for (const Json& antenna : items(table, "antenna"))
    settings.antennas.push_back({antenna.at("name"), to_point(antenna.at("at"))});
  for (const Json& line : items(table, "line"))
    settings.lines.push_back({line.at("name"), to_point(line.at("from")), to_point(line.at("to"))});
  settings.probes = points_of_tables(items(table, "probe"));
  settings.ldos = points_of_tables(items(table, "ldos"));
  choose_maps(FrequencyKey(table, "maps", units), settings);
  settings.grid = to_map_grid(table, device, settings);
  settings.ranks_per_frequency = optional<int>(table, "ranks_per_frequency");
  return settings;
}

}  // namespace gyrowave::app

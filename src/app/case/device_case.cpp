#include "gyrowave/app/case/device_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <functional>
#include <map>
#include <utility>

#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/app/case/steady_case.hpp"
#include "gyrowave/app/case/steady_checks.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/held_warnings.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/device/placement.hpp"
#include "gyrowave/device/rod_file.hpp"

namespace gyrowave::app {
namespace {

/// The ranges x and y of a table.
device::Box to_box(const Json& table) {
  return {to_interval(table.at("x")), to_interval(table.at("y"))};
}

void set_sides(const Json& table, device::Plan& plan) {
  using device::Boundary;
  const Json& given = table.at("boundary");
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1})
      plan.sides[axis][end] = choice<Boundary>(given.is_array() ? given[2 * axis + end] : given,
                                               {{"metal", Boundary::kMetal},
                                                {"open", Boundary::kOpen},
                                                {"absorbing", Boundary::kAbsorbing}});
  }
}

/// It has no depth if no side absorbs.
device::Absorber to_absorber(const Json& table, const device::Plan& plan, Reporter& reporter) {
  // The help text of absorber_depth quotes these. Two opposite layers leave half of the device
  // free.
  constexpr double kUsualDepth = 8;
  constexpr double kLargestShare = 0.25;
  const std::optional<double> given = optional<double>(table, "absorber_depth");
  device::Absorber absorber{given.value_or(kUsualDepth), table.at("absorber_strength")};
  bool absorbs = false;
  for (const int axis : {0, 1}) {
    const auto layers = std::ranges::count(plan.sides[axis], device::Boundary::kAbsorbing);
    if (layers == 0) continue;
    absorbs = true;
    const double width = plan.box[axis].width();
    if (!given) absorber.depth = std::min(absorber.depth, kLargestShare * width);
    if (static_cast<double>(layers) * absorber.depth >= width)
      throw InputError("device.absorber_depth",
                       fmt::format("layers of depth {:g} fill the device, which is {:g} {}",
                                   absorber.depth, width, axis == 0 ? "wide" : "high"));
  }
  if (absorbs) return absorber;
  if (given)
    reporter.warn(
        "device.absorber_depth: it has no effect, since no side of device.boundary is "
        "\"absorbing\"");
  return {};
}

/// A crystal that regions are cut from.
struct RegionCrystal {
  std::string key;  // of its table
  Lattice lattice;
  std::vector<device::Rod> rods;
  double background = 1;
};

RegionCrystal to_region_crystal(const Json& table, const std::string& key,
                                const LaboratoryUnits& units) {
  RegionCrystal crystal{key, to_lattice(table, key), {}, table.at("background")};
  const Lattice& lattice = crystal.lattice;
  if (!(std::min(lattice.spacing(0), lattice.spacing(1)) >= kSmallestFeature))
    throw InputError(key + ".lattice", "the cell is too small; lengths are in lattice constants");
  for (const Json& given : items(table, "rod")) {
    const std::string rod_key = fmt::format("{}.rod[{}]", key, crystal.rods.size());
    const device::Shape& shape =
        crystal.rods.emplace_back(to_device_rod(given, rod_key, units)).shape;
    if (shape.reach() <= lattice.vectors().colwise().norm().maxCoeff()) continue;
    throw InputError(rod_key + "." + size_key_of_rod(given),
                     fmt::format("{:g} is larger than the cell; lengths are in lattice constants",
                                 shape.reach()));
  }
  return crystal;
}

/// The crystals of a case by their names; that of [crystal] is empty.
class RegionCrystals {
 public:
  RegionCrystals(const Json& resolved, const LaboratoryUnits& units) : resolved_(resolved) {
    if (resolved.contains("crystal"))
      crystals_.emplace("", to_region_crystal(resolved["crystal"], "crystal", units));
    if (!resolved.contains("crystals")) return;
    for (const auto& item : resolved["crystals"].items()) {
      names_.push_back(item.key());
      crystals_.emplace(item.key(),
                        to_region_crystal(item.value(), "crystals." + item.key(), units));
    }
  }

  /// [crystal], or null.
  const RegionCrystal* unnamed() const {
    return crystals_.contains("") ? &crystals_.at("") : nullptr;
  }

  const RegionCrystal& of_region(const Json& region, const std::string& key) const {
    const std::string known = fmt::format("{}", fmt::join(names_, ", "));
    if (!region.contains("crystal")) {
      if (unnamed() != nullptr && !unnamed()->rods.empty()) return *unnamed();
      throw InputError(key + ".crystal",
                       "is missing, and there is no [[crystal.rod]] to fill the region with" +
                           (names_.empty() ? "" : "; the named crystals are " + known));
    }
    return crystals_.at(crystal_name(resolved_, region["crystal"], key + ".crystal"));
  }

 private:
  const Json& resolved_;
  std::map<std::string, RegionCrystal> crystals_;
  std::vector<std::string> names_;
};

std::vector<Vec2> to_region_outline(const Json& table, const std::string& key,
                                    const device::Box& whole) {
  const std::size_t ranges = table.count("x") + table.count("y");
  if (ranges == 1 || (ranges == 2 && table.contains("polygon")))
    throw InputError(key,
                     "it needs both x and y, or else polygon, or none of them to fill the device");
  if (table.contains("polygon"))
    return device::simple_polygon(to_points(table["polygon"]), key + ".polygon");
  return (ranges == 2 ? to_box(table) : whole).corners();
}

/// Adds the regions, and takes the background from their crystals unless the device gives it.
void add_regions(const Json& table, const RegionCrystals& crystals, device::Plan& plan,
                 Reporter& reporter) {
  const std::optional<double> background = optional<double>(table, "background");
  const RegionCrystal* first = nullptr;
  for (const Json& given : items(table, "region")) {
    const std::string key = fmt::format("device.region[{}]", plan.regions.size());
    const RegionCrystal& crystal = crystals.of_region(given, key);
    plan.regions.push_back({to_region_outline(given, key, plan.box),
                            crystal.lattice,
                            crystal.rods,
                            to_point(given.at("origin")),
                            to_radians(given.at("angle")),
                            given.at("scale"),
                            {given.at("missing"), given.at("displacement"), given.at("resize"),
                             to_radians(given.at("turn")), given.at("seed")}});
    if (first == nullptr) first = &crystal;
    if (!background && crystal.background != first->background)
      throw InputError(crystal.key + ".background",
                       fmt::format("it is {:g}, but {}.background is {:g}; a device has one "
                                   "background, so make them agree, or set device.background",
                                   crystal.background, first->key, first->background));
  }
  if (first == nullptr) first = crystals.unnamed();
  plan.background = background.value_or(first != nullptr ? first->background : 1);
  if (plan.regions.empty() && first != nullptr && !first->rods.empty())
    reporter.warn(
        "device.region: there is none, so the rods of [crystal] are not in the device; an empty "
        "[[device.region]] fills it with them");
}

void add_single_rod(device::Rod rod, device::Plan& plan, const std::function<std::string()>& key) {
  const Vec2 centre = rod.shape.centre;
  if (!plan.box.grown(device::kOnOutline).contains(centre))
    throw InputError(key(), fmt::format("the rod's centre {}; lengths are in lattice constants",
                                        outside_text(centre, plan.box)));
  plan.rods.push_back(std::move(rod));
}

void add_single_rods(const Json& table, const std::vector<exchange::TextFile>& files,
                     const LaboratoryUnits& units, device::Plan& plan, Reporter& reporter) {
  for (const Json& given : items(table, "rod")) {
    const std::string key = fmt::format("device.rod[{}]", plan.rods.size());
    add_single_rod(to_device_rod(given, key, units), plan, [&] { return key + ".centre"; });
  }
  for (std::size_t i = 0; i < files.size(); ++i) {
    const exchange::TextFile& file = files[i];
    const Json& defaults = table.at("rod_file").at(i);
    for (const device::RodRow& row :
         device::read_rod_file(file.text, file.name, units.lattice_constant_mm, reporter))
      add_single_rod(to_device_rod(row, file.name, defaults, units), plan,
                     [&] { return fmt::format("{}, line {}", file.name, row.line); });
  }
}

device::Shape to_metal_shape(const Json& table, const std::string& key) {
  const auto has_only = [&](const char* one, const char* other) {
    return table.size() == 2 && table.contains(one) && table.contains(other);
  };
  if (has_only("x", "y")) return device::Shape::polygon(to_box(table).corners());
  if (has_only("centre", "radius"))
    return device::Shape::circle(to_point(table["centre"]), table["radius"]);
  if (table.size() != 1 || !table.contains("polygon"))
    throw InputError(key, "it needs both x and y, or polygon alone, or both centre and radius");
  return device::Shape::polygon(
      device::simple_polygon(to_points(table["polygon"]), key + ".polygon"));
}

/// `key` names the table of this box.
void require_extent(const device::Box& box, const std::string& key) {
  if (std::min(box.x.width(), box.y.width()) < kSmallestFeature)
    throw InputError(key, fmt::format("it must be at least {:g} wide and high; lengths are in "
                                      "lattice constants",
                                      kSmallestFeature));
}

void add_metals(const Json& table, device::Plan& plan) {
  for (const Json& given : items(table, "metal")) {
    const std::string key = fmt::format("device.metal[{}]", plan.metals.size());
    const device::Box bounds = plan.metals.emplace_back(to_metal_shape(given, key)).bounds();
    require_extent(bounds, key);
    if (!bounds.meets(plan.box.grown(device::kOnOutline)))
      throw InputError(key, "it lies outside the device");
  }
}

device::Plan to_plan(const Json& resolved, const std::vector<exchange::TextFile>& rod_files,
                     Reporter& reporter) {
  const Json& table = resolved.at("device");
  const LaboratoryUnits units = LaboratoryUnits::of(resolved);
  device::Plan plan{to_box(table)};
  require_extent(plan.box, "device");
  set_sides(table, plan);
  plan.absorber = to_absorber(table, plan, reporter);
  add_regions(table, RegionCrystals(resolved, units), plan, reporter);
  for (const Json& vacancy : items(table, "vacancy"))
    plan.vacancies.push_back(to_point(vacancy.at("at")));
  add_single_rods(table, rod_files, units, plan, reporter);
  add_metals(table, plan);
  return plan;
}

}  // namespace

DeviceCase make_device_case(const Json& resolved,
                            const std::vector<exchange::TextFile>& rod_files) {
  DeviceCase result;
  Reporter quiet;
  HeldWarnings held(quiet);
  result.device = device::place(to_plan(resolved, rod_files, held), held);
  result.device.te = LaboratoryUnits::of(resolved).te;
  if (result.device.te) {
    for (device::Rod& rod : result.device.rods)
      rod.substance = rod.substance.for_te(result.device.background);
  }
  result.device_warnings = std::exchange(held.texts, {});
  result.file_fingerprints.reserve(rod_files.size());
  for (const exchange::TextFile& file : rod_files)
    result.file_fingerprints.push_back(fingerprint(file.text));
  if (!resolved.contains("steady")) return result;

  result.steady = to_steady(resolved, result.device);
  check_steady(result.device, *result.steady, held);
  result.steady_warnings = std::move(held.texts);
  return result;
}

}  // namespace gyrowave::app

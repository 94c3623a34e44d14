#include "gyrowave/app/case/rod_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "gyrowave/app/language/names.hpp"
#include "gyrowave/app/schema/keys.hpp"
#include "gyrowave/app/schema/values.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/text.hpp"
#include "gyrowave/device/placement.hpp"

namespace gyrowave::app {
namespace {

// In this file, `prefix` is what precedes the name of a rod's key in a message.

device::Shape shape_from_table(const Json& rod, const std::string& prefix) {
  device::Shape shape{to_point(rod.at("centre"))};
  const char* size = size_key_of_rod(rod);
  if (rod.contains("corners")) {
    shape.corners = device::simple_polygon(to_points(rod[size]), prefix + size);
  } else if (rod.contains("radii")) {
    shape.radii = to_point(rod[size]);
  } else {
    shape.radii.setConstant(rod.at(size).get<double>());
  }
  return shape.transformed(to_radians(rod.value("angle", 0.0)), 1);
}

device::Shape shape_in_device(const Json& rod, const std::string& prefix) {
  device::Shape shape = shape_from_table(rod, prefix);
  if ((shape.is_polygon() ? shape.reach() : shape.radii.minCoeff()) < kSmallestFeature)
    throw InputError(prefix + size_key_of_rod(rod),
                     fmt::format("a device's rod must be at least {:g} in size; "
                                 "lengths are in lattice constants",
                                 kSmallestFeature));
  return shape;
}

/// `whole` names the rod itself.
bool is_ferrite_table(const Json& rod, const std::string& whole, const std::string& prefix) {
  if (!rod.contains("bias_oe") && !rod.contains("saturation_gauss")) {
    if (rod.value("linewidth_oe", 0.0) > 0)
      throw InputError(prefix + "linewidth_oe",
                       "only a ferrite with bias_oe and saturation_gauss has one");
    return false;
  }
  if (rod.at("mu") != 1 || rod.at("kappa") != 0)
    throw InputError(whole, "give mu and kappa, or bias_oe and saturation_gauss, but not both");
  for (const char* name : {"bias_oe", "saturation_gauss"}) {
    if (!rod.contains(name))
      throw InputError(prefix + name,
                       "is missing; a ferrite needs both bias_oe and saturation_gauss");
  }
  return true;
}

double gyration_from_table(const Json& rod, const std::string& whole, const std::string& prefix,
                           bool te) {
  const double gyration = rod.value("gyration", 0.0);
  if (!te) {
    if (gyration != 0)
      throw InputError(prefix + "gyration",
                       "it acts only on TE waves; set crystal.polarisation = \"te\", or use kappa");
    return 0;
  }
  if (rod.at("kappa") != 0)
    throw InputError(prefix + "kappa",
                     "it does not act on TE waves, whose H lies along the rods; "
                     "their gyrotropy is that of ε, which the key gyration gives");
  if (is_ferrite_table(rod, whole, prefix))
    throw InputError(prefix + "bias_oe",
                     "a ferrite's bias does not act on TE waves, whose H lies along it; "
                     "leave out bias_oe and saturation_gauss");
  const double epsilon = rod.at("epsilon");
  if (epsilon <= std::abs(gyration))
    throw InputError(
        prefix + "gyration",
        fmt::format(
            "ε must exceed |gyration| for waves to travel, but epsilon = {:g} and gyration = {:g}",
            epsilon, gyration));
  return gyration;
}

std::optional<crystal::Ferrite> ferrite_from_table(const Json& table, const std::string& whole,
                                                   const std::string& prefix,
                                                   const LaboratoryUnits& units) {
  if (!is_ferrite_table(table, whole, prefix)) return std::nullopt;
  if (!units.frequency_ghz && !units.lattice_constant_mm)
    throw InputError("crystal.frequency_ghz",
                     "is missing; a ferrite's μ and κ depend on it. To make them follow the "
                     "frequency of the wave, give crystal.lattice_constant_mm instead");
  return crystal::Ferrite{table["bias_oe"], table["saturation_gauss"],
                          table.value("linewidth_oe", 0.0), units.frequency_ghz,
                          units.ghz_per_unit()};
}

device::Rod rod_from_table(const Json& table, const std::string& whole, const std::string& prefix,
                           const LaboratoryUnits& units) {
  device::Rod rod{
      shape_in_device(table, prefix),
      table.at("profile").get_ref<const std::string&>() == "super-gaussian",
      {table.at("epsilon"), table.at("mu"), table.at("kappa"), table.value("loss_tangent", 0.0)}};
  rod.substance.gyration = gyration_from_table(table, whole, prefix, units.te);
  rod.substance.ferrite = ferrite_from_table(table, whole, prefix, units);
  if (!rod.substance.ferrite) refuse_singular_constants(rod, prefix + "kappa");
  return rod;
}

/// The keys of [[device.rod]] that a row gives.
Json keys_in_row(const device::RodRow& row, const std::string& whole) {
  using Row = device::RodRow;
  constexpr std::array<std::pair<const char*, Row::Member>, 10> kNumbers{
      {{"radius", &Row::radius},
       {"angle", &Row::angle},
       {"epsilon", &Row::epsilon},
       {"mu", &Row::mu},
       {"kappa", &Row::kappa},
       {"gyration", &Row::gyration},
       {"bias_oe", &Row::bias_oe},
       {"saturation_gauss", &Row::saturation_gauss},
       {"linewidth_oe", &Row::linewidth_oe},
       {"loss_tangent", &Row::loss_tangent}}};
  Json keys;
  keys["centre"] = std::array{row.x.value(), row.y.value()};
  if (!row.profile.empty()) keys["profile"] = row.profile;
  for (const auto& [name, member] : kNumbers) {
    if (const std::optional<double>& value = row.*member) keys[name] = *value;
  }
  if (row.radius_1.has_value() != row.radius_2.has_value())
    throw InputError(whole, "an ellipse needs both radius_1 and radius_2");
  if (row.radius_1 && row.radius_2) keys["radii"] = std::array{*row.radius_1, *row.radius_2};
  return keys;
}

}  // namespace

LaboratoryUnits LaboratoryUnits::of(const Json& resolved) {
  if (!resolved.contains("crystal")) return {};
  return {optional<double>(resolved["crystal"], "lattice_constant_mm"),
          optional<double>(resolved["crystal"], "frequency_ghz"),
          resolved["crystal"].value("polarisation", "tm") == "te"};
}

double LaboratoryUnits::ghz_per_unit() const {
  return lattice_constant_mm ? kLightMillimetresPerNanosecond / *lattice_constant_mm : 0;
}

std::optional<crystal::Ferrite> to_ferrite(const Json& rod, const std::string& key,
                                           const LaboratoryUnits& units) {
  return ferrite_from_table(rod, key, key + ".", units);
}

void refuse_singular_constants(const device::Rod& rod, const std::string& key) {
  constexpr double kRounding = 1e-12;
  const double mu = rod.substance.mu;
  const double kappa = rod.substance.kappa;
  const bool equal = std::abs(mu - std::abs(kappa)) <= kRounding * mu;
  if (!equal && (!rod.smooth || mu > std::abs(kappa))) return;
  throw InputError(
      key,
      rod.smooth
          ? fmt::format("μ² must exceed κ², but mu = {:g} and kappa = {:g}; a super-Gaussian "
                        "passes through μ² = κ², where the equation is singular; give the rod a "
                        "sharp surface, with profile = \"cylinder\"",
                        mu, kappa)
          : fmt::format("with mu = {:g} and kappa = {:g}, μ² = κ², where the equation is singular",
                        mu, kappa));
}

double checked_gyration(const Json& rod, const std::string& key, bool te) {
  return gyration_from_table(rod, key, key + ".", te);
}

std::string crystal_name(const Json& resolved, const Json& value, const std::string& key) {
  const Json crystals = resolved.value("crystals", Json::object());
  std::string name = lower_case(value);
  if (crystals.contains(name)) return name;
  std::vector<std::string> names;
  for (const auto& item : crystals.items()) names.push_back(item.key());
  const std::optional<std::string> meant = likely_meant(name, names);
  throw InputError(key, fmt::format("there is no [crystals.{}]; {}", name,
                                    meant           ? "did you mean " + *meant + "?"
                                    : names.empty() ? "leave this key out to use [crystal]"
                                                    : fmt::format("the named crystals are {}",
                                                                  fmt::join(names, ", "))));
}

Lattice to_lattice(const Json& crystal, const std::string& key) {
  const Json& lattice = crystal.at("lattice");
  if (!lattice.is_array()) return lattice == "triangular" ? Lattice::triangular() : Lattice();
  try {
    return {to_point(lattice[0]), to_point(lattice[1])};
  } catch (const InputError& error) {
    // Its message names the key of [crystal].
    const std::string message = error.what();
    throw InputError(key + message.substr(message.find('.')));
  }
}

const char* size_key_of_rod(const Json& rod) {
  if (rod.contains("corners")) return "corners";
  return rod.contains("radii") ? "radii" : "radius";
}

device::Shape to_rod_shape(const Json& rod, const std::string& key) {
  return shape_from_table(rod, key + ".");
}

device::Rod to_device_rod(const Json& rod, const std::string& key, const LaboratoryUnits& units) {
  return rod_from_table(rod, key, key + ".", units);
}

device::Rod to_device_rod(const device::RodRow& row, const std::string& name, const Json& table,
                          const LaboratoryUnits& units) {
  static const std::vector<Key>& keys = find_table("device.rod")->keys;
  const std::string whole = fmt::format("{}, line {}", name, row.line);
  const std::string prefix = whole + ", ";
  Json rod = keys_in_row(row, whole);
  for (const Key& key : keys) {
    if (!rod.contains(key.name)) continue;
    std::optional<Json> accepted = key.rule.accept(rod[key.name]);
    if (!accepted)
      throw InputError(
          prefix + key.name,
          fmt::format("must be {}; it is {:.100}", key.rule.description,
                      rod[key.name].dump(-1, ' ', false, Json::error_handler_t::replace)));
    rod[key.name] = std::move(*accepted);
  }
  const std::string profile = (rod.contains("profile") ? rod : table).at("profile");
  for (const Key& key : keys) {
    if (!key.applies_to(profile)) {
      if (rod.contains(key.name)) throw InputError(prefix + key.name, key.refusal_for(profile));
    } else if (table.contains(key.name)) {
      if (!rod.contains(key.name)) rod[key.name] = table[key.name];
    } else if (key.required && !rod.contains(key.name)) {
      throw InputError(prefix + key.name,
                       "is missing; give it in the file, or as a key of [[device.rod_file]]");
    }
  }
  return rod_from_table(rod, whole, prefix, units);
}

}  // namespace gyrowave::app

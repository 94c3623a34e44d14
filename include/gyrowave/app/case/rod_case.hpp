// Converts the tables of rods and crystals, and the rows of a file of rods, to a device's types.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/device/device.hpp"
#include "gyrowave/device/rod_columns.hpp"

namespace gyrowave::app {

/// The smallest size of a rod, a cell or a piece of metal in a device, and the least distance of a
/// line current from metal and from what measures its field. It is a safe margin above
/// device::kOnOutline, within which two points count as one.
inline constexpr double kSmallestFeature = 1e-6;

/// The keys of [crystal] that hold for the whole case.
struct LaboratoryUnits {
  std::optional<double> lattice_constant_mm;
  std::optional<double> frequency_ghz;
  bool te = false;  ///< whether `polarisation` is "te"

  static LaboratoryUnits of(const Json& resolved);
  /// c/a, which turns a frequency ωa/2πc into GHz; 0 without a lattice constant.
  double ghz_per_unit() const;
};

/// Empty unless the rod is a ferrite that is given by its bias. Throws InputError if it has only
/// some of a ferrite's keys, or μ or κ as well. Here and below, `key` names the table in messages.
std::optional<crystal::Ferrite> to_ferrite(const Json& rod, const std::string& key,
                                           const LaboratoryUnits& units);

/// Throws InputError if μ² = κ² anywhere in the rod, where the coefficients of docs/conventions.md
/// (1) are infinite.
void refuse_singular_constants(const device::Rod& rod, const std::string& key);

/// The NAME of the [crystals.NAME] that the value of `key` names. Throws InputError if there is
/// none.
std::string crystal_name(const Json& resolved, const Json& value, const std::string& key);

/// The rod's gyration. Throws InputError if the rod has a gyrotropy that this polarisation would
/// ignore, or if ε ≤ |gyration|.
double checked_gyration(const Json& rod, const std::string& key, bool te);

/// The lattice of [crystal] or [crystals.NAME].
Lattice to_lattice(const Json& crystal, const std::string& key);

/// The key that gives a rod's size: radius, radii or corners.
const char* size_key_of_rod(const Json& rod);
/// A rod's outline, turned by its angle. Throws InputError if a polygon crosses itself.
device::Shape to_rod_shape(const Json& rod, const std::string& key);

device::Rod to_device_rod(const Json& rod, const std::string& key, const LaboratoryUnits& units);

/// The rod in a row of the file `name`. The table [[device.rod_file]] gives what the row leaves
/// out. Both are checked as the keys of [[device.rod]] are.
device::Rod to_device_rod(const device::RodRow& row, const std::string& name, const Json& table,
                          const LaboratoryUnits& units);

}  // namespace gyrowave::app

// Converts the table [modes] to the settings of its stage, and checks them.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/modes/device/settings.hpp"

namespace gyrowave::app {

struct ModesCase {
  /// For the lattice model, only the window and the number of fields are used.
  modes::DeviceSettings settings;

  // For the lattice model alone.
  std::optional<evolve::Settings> domain = {};  ///< with nothing that moves, damps or is recorded
  std::optional<double> invariant_at = {};      ///< empty if no invariant is computed
  /// They are held until the stage runs, so that it stores them with its result.
  std::vector<std::string> warnings = {};
};

/// The case must have [modes], and its device if it has [device]. This makes every check that needs
/// no solver, and throws InputError if one fails.
ModesCase make_modes_case(const Case& input);

/// The keys of [evolve] that shape its domain. The lattice model's modes depend on no others.
Json domain_keys(const Json& evolve);

}  // namespace gyrowave::app

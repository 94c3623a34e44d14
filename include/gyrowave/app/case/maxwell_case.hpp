// An evolution with evolve.solver = "maxwell": its device, its window and its checks.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/transient/setup.hpp"

namespace gyrowave::app {

struct MaxwellCase {
  transient::Setup setup;
  /// They are held until the stage runs, so that it stores them with its result.
  std::vector<std::string> warnings;
};

inline bool evolves_by_maxwell(const Json& resolved) {
  return resolved.value("/evolve/solver"_json_pointer, "") == "maxwell" &&
         resolved["evolve"].contains("until");
}

/// `input` must have its device, if the case has [device]. Throws InputError if the case cannot
/// run.
MaxwellCase make_maxwell_case(const Case& input);

}  // namespace gyrowave::app

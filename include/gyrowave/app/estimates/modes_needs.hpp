// The memory, disk space and time of the modes stage.
#pragma once

#include "gyrowave/app/estimates/disk.hpp"
#include "gyrowave/app/estimates/memory.hpp"
#include "gyrowave/app/estimates/run_time.hpp"

namespace gyrowave::app {

struct ModesNeeds {
  StageMemory memory;  ///< apart from the program itself
  StageDisk disk;
  StageTime time;
};

/// The case must have [modes]. A narrow window is taken to lie in a gap.
ModesNeeds needs_of_modes(const Case& input);

}  // namespace gyrowave::app

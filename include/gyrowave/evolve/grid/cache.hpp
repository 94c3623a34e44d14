// The size of the processor's cache, to which the blocks of a sweep over a tile are fitted.
#pragma once

#include "gyrowave/core/types.hpp"

namespace gyrowave::evolve {

/// The bytes in a core's second-level cache, or a usual size if the system does not tell.
Index level2_cache_bytes();

}  // namespace gyrowave::evolve

// For programs written against release 0.1, where the banded eigensolver was part of
// gyrowave::strip.
#pragma once

#include "gyrowave/banded/band_operator.hpp"

namespace gyrowave::strip {

using namespace banded;

}  // namespace gyrowave::strip

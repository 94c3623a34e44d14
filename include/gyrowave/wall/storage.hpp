// Writes a calibration to wall.h5, and reads its walls back.
#pragma once

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/wall/calibration.hpp"

namespace gyrowave::wall {

// Both are collective.
void write(io::File& file, const Calibration& calibration);
Walls read(const io::File& file);

}  // namespace gyrowave::wall

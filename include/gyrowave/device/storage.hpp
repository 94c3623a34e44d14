// device.h5: the geometry of a device, for drawing it. docs/output.md lists the arrays.
#pragma once

#include "gyrowave/device/device.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::device {

/// Collective.
void write(io::File& file, const Device& device);

}  // namespace gyrowave::device

// A rod of a periodic crystal in the types of a device, and back.
#pragma once

#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/device/device.hpp"

namespace gyrowave::device {

/// The rod with its outline and its material. With `te`, that is one of crystal::te_material.
Rod to_device_rod(const crystal::Rod& rod, bool te = false);

/// A rod with a sharp surface of this shape. An ellipse with equal semi-axes becomes a round one.
crystal::Rod to_crystal_rod(const Shape& shape, const crystal::Material& material);

}  // namespace gyrowave::device

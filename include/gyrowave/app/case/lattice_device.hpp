// The device that a case for the lattice model describes, with real metal for its walls and
// defects.
#pragma once

#include "gyrowave/app/case/case.hpp"
#include "gyrowave/transient/setup.hpp"

namespace gyrowave::app {

/// Sets the device, the guide and the cells of the setup, from its settings and the case's crystal.
/// Throws InputError for what only a lattice model can have.
void describe_lattice_device(const Case& input, transient::Setup& setup);

}  // namespace gyrowave::app

// The checks of [steady] against its device. They are quick, and run before any work.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/device/device.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::app {

/// Throws InputError if nothing drives the device, a source or a monitor is misplaced, or the
/// equation is singular at one of the frequencies. Warns of points in the absorbing layers.
void check_steady(const device::Device& device, const steady::Settings& settings,
                  Reporter& reporter);

/// For a message: "(9, 1) lies outside the device, which covers ...".
std::string outside_text(const Vec2& r, const device::Box& box);

/// The part of those checks that concerns where things lie. `stage` is the table that messages
/// name.
void check_currents_and_monitors(const std::string& stage, const device::Device& device,
                                 const steady::Settings& settings, Reporter& reporter);

}  // namespace gyrowave::app

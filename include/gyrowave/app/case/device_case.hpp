// Converts the tables [device] and [steady] to the device and the settings of its stage.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/device/device.hpp"
#include "gyrowave/exchange/text_file.hpp"
#include "gyrowave/steady/settings.hpp"

namespace gyrowave::app {

struct DeviceCase {
  device::Device device;
  std::optional<steady::Settings> steady;
  /// A hash of the text of each [[device.rod_file]], which decides whether results are reused.
  std::vector<std::string> file_fingerprints;
  /// They are held until their stage runs, so that it stores them with its result.
  std::vector<std::string> device_warnings;
  std::vector<std::string> steady_warnings;

  /// The key that a message names when the device is too large: that of its longer side.
  std::string size_key() const {
    return device.box.y.width() > device.box.x.width() ? "device.y" : "device.x";
  }
};

/// Converts a resolved case that has [device], and makes every check that needs no solver.
/// `rod_files` are the contents of the files of [[device.rod_file]], in their order. Throws
/// InputError if the case cannot run.
DeviceCase make_device_case(const Json& resolved, const std::vector<exchange::TextFile>& rod_files);

}  // namespace gyrowave::app

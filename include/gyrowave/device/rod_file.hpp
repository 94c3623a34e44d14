// Reads the rods of a device from a CSV file; docs/devices.md describes the forms that it takes.
#pragma once

#include <vector>

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/device/rod_columns.hpp"

namespace gyrowave::device {

/// The rows of a file, each with at least its x and y. `text` is the file's, from io::read_text,
/// and `name` is for messages. Lengths in mm and the like need the lattice constant.
///
/// Throws InputError, which names the line, for whatever is wrong or can be read in two ways. Warns
/// of a column of numbers whose heading it does not know, which may be a misspelt one.
std::vector<RodRow> read_rod_file(const std::string& text, const std::string& name,
                                  std::optional<double> lattice_constant_mm, Reporter& reporter);

}  // namespace gyrowave::device

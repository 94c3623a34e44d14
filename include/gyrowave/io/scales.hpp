// HDF5 dimension scales, from which netCDF readers such as xarray take a file's named dimensions
// and their coordinates. The attributes are written directly, as the HDF5 Dimension Scale
// Specification defines them, because many clusters lack the high-level library hdf5_hl.
#pragma once

#include <functional>
#include <variant>

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// The kinds of coordinates along a dimension.
struct NoCoordinates {};
/// The values of a one-dimensional dataset, which is copied unless it is the scale itself.
struct ValuesOf {
  std::string dataset;
};
/// The integers first, first + 1, ...
struct CountedFrom {
  Index first;
};
/// The reals first + i / per_unit.
struct EvenlySpaced {
  double first;
  Index per_unit;
};
using Coordinates =
    std::variant<NoCoordinates, ValuesOf, CountedFrom, EvenlySpaced, std::vector<std::string>>;

struct DimensionScale {
  Index length = 0;
  Coordinates coordinates;
  std::string units;  // of the coordinates; empty if they have none
};

/// One axis of a dataset.
struct LabelledAxis {
  std::string label;
  std::string scale;  // its path, in the dataset's group or in one above it
};

/// The dimensions of a whole file.
struct Dimensions {
  std::map<std::string, DimensionScale> scales;           // by the scale's path
  std::map<std::string, std::vector<LabelledAxis>> axes;  // by the dataset's path
};

/// Not collective: adds the scales to a closed file that has none, and flushes it to the disk. The
/// datasets that this adds have no checksums, and File::datasets does not list them.
void add_scales(const std::filesystem::path& path, const Dimensions& dimensions);

/// Collective: write_whole of io/format.hpp, for a file with dimension scales. Parallel HDF5 cannot
/// write their variable-length attributes, so the root adds them once all ranks have closed the
/// file. Only the root calls `describe`.
void write_whole_with_scales(const parallel::Communicator& comm, const std::filesystem::path& path,
                             const std::function<void(File&)>& fill,
                             const std::function<Dimensions(const File&)>& describe);

}  // namespace gyrowave::io

// Points and maps in files. The journal and steady.h5 hold them alike.
#pragma once

#include "gyrowave/io/hdf5.hpp"
#include "gyrowave/steady/field_map.hpp"

namespace gyrowave::steady {

// All are collective.

void write_points(io::File& file, const Settings& settings, const std::vector<Point>& points);
std::vector<Point> read_points(const io::File& file, const Settings& settings);

/// Declares /maps/field and /maps/flow for so many maps.
void declare_maps(io::File& file, const Settings& settings, Index count);
/// A file of one map, which every rank has.
void write_map(io::File& file, const Settings& settings, const FieldMap& map);
/// Copies that to its place among the maps of steady.h5, and writes its real arrays for ParaView.
void copy_map(const io::File& from, io::File& to, const Settings& settings, Index place);

/// The group under which those arrays lie.
std::string view_group(Index map, Index excitation);

}  // namespace gyrowave::steady

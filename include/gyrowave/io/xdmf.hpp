// XDMF, the text through which ParaView finds the arrays of an HDF5 file.
#pragma once

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// The element for a dataset of real numbers, in the file that lies beside the text under this
/// name.
std::string xdmf_item(const File& file, const std::string& file_name, const std::string& dataset);

/// The grid of one time, or of one frequency, with values at its points.
struct XdmfGrid {
  double time = 0;
  std::string points;                                        ///< its Topology and Geometry elements
  std::vector<std::pair<std::string, std::string>> scalars;  ///< the name and the item of each
};

/// A series of grids that ParaView steps through.
std::string xdmf_series(const std::string& name, const std::vector<XdmfGrid>& grids);
std::string xdmf_document(const std::string& series);

}  // namespace gyrowave::io

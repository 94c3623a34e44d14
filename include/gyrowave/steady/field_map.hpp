// The field and the flow of power on a grid of points.
#pragma once

#include "gyrowave/steady/measure.hpp"

namespace gyrowave::steady {

/// A row a pixel, with x running fastest, and a column an excitation.
struct FieldMap {
  Matrix field;
  RealMatrix flow;  ///< two rows a pixel: along x and along y
};

/// Collective. The interior of each kind of tile is solved once more for it.
FieldMap field_map(const parallel::Communicator& comm, const Settings& settings,
                   const Solution& solution, tiles::Responses& responses);

}  // namespace gyrowave::steady

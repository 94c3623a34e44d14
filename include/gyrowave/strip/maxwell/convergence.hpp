// The choice of the degree of a full-wave strip, and the estimate of its error.
#pragma once

#include "gyrowave/strip/maxwell/tile_strip.hpp"

namespace gyrowave::strip {

struct ConvergedStrip {
  TileStrip strip;
  double error = 0;  ///< of its frequencies in the window
};

/// The degree that usually meets a tolerance of the frequencies.
Index usual_degree(double tolerance);

/// Collective: raises the degree until the modes of a narrow strip of the same layers are within
/// the tolerance of those of a higher degree. Throws Error if they never are.
ConvergedStrip converged_strip(const parallel::Communicator& comm, const Plan& plan,
                               Interval window, double tolerance);

}  // namespace gyrowave::strip

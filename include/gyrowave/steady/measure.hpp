// From the solution on the edges of the tiles to probes, powers and transmissions.
#pragma once

#include "gyrowave/steady/drive.hpp"
#include "gyrowave/steady/point.hpp"
#include "gyrowave/tiles/solver/edge_operator.hpp"

namespace gyrowave::steady {

/// The probes, and the points of a quadrature rule along each line. Those in metal are left out.
std::vector<tiles::Reading> readings_of(const Settings& settings, const tiles::Features& features,
                                        const tiles::Layout& layout);

/// The device's field at one frequency and degree.
struct Solution {
  const tiles::Layout& layout;
  const std::vector<tiles::Family>& families;
  tiles::EdgeOperator& equations;
  double frequency;
  Matrix drives;                ///< iω times Drive::currents
  std::vector<Vector> columns;  ///< the unknowns for each column of those
};

/// Collective: all of a point but its error.
Point measure(const parallel::Communicator& comm, const Settings& settings, const Drive& drive,
              const Solution& solution);

/// How much the results of one degree differ from those of the next, each relative to the largest
/// of its kind.
struct Change {
  double probes = 0;
  double antennas = 0;  ///< of the transmissions
  double powers = 0;    ///< and of all else that needs the field at a current itself
  double lines = 0;
};
Change change_between(const Point& before, const Point& after, const Drive& drive);

}  // namespace gyrowave::steady

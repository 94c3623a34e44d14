#include "gyrowave/steady/drive.hpp"

namespace gyrowave::steady {

Drive::Drive(const Settings& settings)
    : first_antenna(std::ssize(settings.sources)),
      first_ldos(first_antenna + std::ssize(settings.antennas)) {
  for (const Source& source : settings.sources) ports.push_back(source.at);
  for (const Antenna& antenna : settings.antennas) ports.push_back(antenna.at);
  ports.insert(ports.end(), settings.ldos.begin(), settings.ldos.end());
  currents.setZero(std::ssize(ports), settings.excitations() + std::ssize(settings.ldos));
  for (Index port = 0; port < currents.rows(); ++port) {
    if (port < first_antenna)
      currents(port, 0) = settings.sources[port].current;
    else
      currents(port, column_of(port)) = 1;
  }
}

std::vector<double> Drive::clearances(const Settings& settings) const {
  std::vector<double> nearest(ports.size(), std::numeric_limits<double>::infinity());
  // The local density of states needs only the smooth part of the field, and nothing reads the
  // rest.
  for (Index i = 0; i < first_ldos; ++i) {
    const auto consider = [&](double distance) {
      if (distance > 0) nearest[i] = std::min(nearest[i], distance);
    };
    for (const Vec2& probe : settings.probes) consider((probe - ports[i]).norm());
    for (const Line& line : settings.lines)
      consider(device::distance_to_segment(ports[i], line.from, line.to));
    for (Index j = first_antenna; j < first_ldos && i >= first_antenna; ++j)
      consider((ports[j] - ports[i]).norm());
  }
  return nearest;
}

}  // namespace gyrowave::steady

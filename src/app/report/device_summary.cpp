#include "gyrowave/app/report/device_summary.hpp"

namespace gyrowave::app {
namespace {

Json complex_entry(Complex z) { return Json::array({z.real(), z.imag()}); }

/// The fields and powers are those of the first excitation. With only LDOS points there is none,
/// and the powers are 0.
Json frequency_entry(const steady::Point& point, const steady::Settings& settings) {
  Json probes = Json::array();
  Json lines = Json::array();
  for (Index i = 0; i < std::ssize(settings.probes); ++i)
    probes.push_back(complex_entry(point.probes(i, 0)));
  for (Index i = 0; i < std::ssize(settings.lines); ++i) lines.push_back(point.lines(i, 0));
  const auto first = [](const RealVector& powers) { return powers.size() > 0 ? powers[0] : 0.0; };
  return {{"frequency", point.frequency},
          {"probes", probes},
          {"lines", lines},
          {"emitted", first(point.emitted)},
          {"absorbed", first(point.absorbed)},
          {"radiated", first(point.radiated)},
          {"ldos", std::vector<double>(point.ldos.begin(), point.ldos.end())},
          {"error", point.error}};
}

Json transmission_entry(const steady::Steady& steady, Index from, Index to) {
  constexpr double kLeastDecibels = -400;  // as in steady.h5; JSON has no −∞
  Json amplitudes = Json::array();
  Json decibels = Json::array();
  for (const steady::Point& point : steady.points) {
    const Complex s = point.scattering(to, from);
    amplitudes.push_back(complex_entry(s));
    decibels.push_back(std::max(20 * std::log10(std::abs(s)), kLeastDecibels));
  }
  const std::vector<steady::Antenna>& antennas = steady.settings.antennas;
  return {{"from", antennas[from].name},
          {"to", antennas[to].name},
          {"s", amplitudes},
          {"decibels", decibels}};
}

}  // namespace

Json summarise(const device::Device& device) {
  Json entry{{"rods", device.rods.size()}, {"metals", device.metals.size()}};
  if (device.te) entry["polarisation"] = "te";
  return {{"device", entry}};
}

Json summarise(const steady::Steady& steady) {
  Json points = Json::array();
  double error = 0;
  Index degree = 0;
  Index unknowns = 0;
  for (const steady::Point& point : steady.points) {
    points.push_back(frequency_entry(point, steady.settings));
    error = std::max(error, point.error);
    degree = std::max(degree, point.degree);
    unknowns = std::max(unknowns, point.unknowns);
  }
  Json line_names = Json::array();
  for (const steady::Line& line : steady.settings.lines) line_names.push_back(line.name);
  Json transmission = Json::array();
  const Index antennas = std::ssize(steady.settings.antennas);
  for (Index from = 0; from < antennas; ++from) {
    for (Index to = 0; to < antennas; ++to) {
      if (to != from) transmission.push_back(transmission_entry(steady, from, to));
    }
  }
  return {{"steady",
           {{"points", std::move(points)},
            {"line_names", std::move(line_names)},
            {"discretisation_error", error},
            {"degree", degree},
            {"unknowns", unknowns},
            {"transmission", std::move(transmission)}}}};
}

}  // namespace gyrowave::app

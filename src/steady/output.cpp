#include <fmt/format.h>

#include "gyrowave/io/xdmf.hpp"
#include "gyrowave/steady/stage.hpp"
#include "gyrowave/steady/storage.hpp"

namespace gyrowave::steady {
namespace {

template <class Items, class Member>
void write_positions(io::File& file, const std::string& name, const Items& items, Member member) {
  std::vector<Vec2> points(items.size());
  std::ranges::transform(items, points.begin(), member);
  file.write(name, points, "a");
}

void write_decibels(io::File& file, const Steady& steady) {
  constexpr double kFaintest = 1e-20;  // so that an antenna behind metal has a number
  const Index antennas = std::ssize(steady.settings.antennas);
  std::vector<double> decibels;
  for (const Point& point : steady.points) {
    for (const Complex s : point.scattering.transpose().reshaped())
      decibels.push_back(20 * std::log10(std::max(std::abs(s), kFaintest)));
  }
  file.write("antennas/decibels", {std::ssize(steady.points), antennas, antennas}, decibels.data(),
             "dB");
}

void write_maps(io::File& file, const Steady& steady) {
  const Settings& settings = steady.settings;
  std::vector<double> frequencies(settings.maps.size());
  std::ranges::transform(settings.maps, frequencies.begin(),
                         [&](Index i) { return settings.frequencies[i]; });
  file.write("maps/frequency", frequencies, "2πc/a");
  const RealVector x = RealVector::NullaryExpr(
      settings.grid.columns, [&](Index i) { return settings.grid.point(i, 0)[0]; });
  const RealVector y = RealVector::NullaryExpr(
      settings.grid.rows, [&](Index i) { return settings.grid.point(0, i)[1]; });
  file.write("maps/x", {x.size()}, x.data(), "a");
  file.write("maps/y", {y.size()}, y.data(), "a");
  declare_maps(file, settings, std::ssize(settings.maps));
  for (Index i = 0; i < std::ssize(steady.map_files); ++i)
    copy_map(io::File::open(file.comm(), steady.map_files[i]), file, settings, i);
}

}  // namespace

void write(io::File& file, const Steady& steady) {
  const Settings& settings = steady.settings;
  write_points(file, settings, steady.points);
  write_decibels(file, steady);
  std::vector<Complex> currents(settings.sources.size());
  std::ranges::transform(settings.sources, currents.begin(), &Source::current);
  file.write("sources/current", currents, "1");
  write_positions(file, "sources/at", settings.sources, &Source::at);
  write_positions(file, "antennas/at", settings.antennas, &Antenna::at);
  write_positions(file, "lines/from", settings.lines, &Line::from);
  write_positions(file, "lines/to", settings.lines, &Line::to);
  file.write("probes/at", settings.probes, "a");
  file.write("ldos/at", settings.ldos, "a");
  if (!steady.map_files.empty()) write_maps(file, steady);
}

std::string xdmf_text(const io::File& file) {
  if (!file.has("maps")) return "";
  const auto item = [&](const std::string& dataset) {
    return io::xdmf_item(file, "steady.h5", dataset);
  };
  const io::Shape shape = file.shape("maps/field");
  const std::string points = fmt::format(
      "    <Topology TopologyType=\"2DRectMesh\" Dimensions=\"{} {}\"/>\n"
      "    <Geometry GeometryType=\"VXVY\">{}{}</Geometry>\n",
      shape[2], shape[3], item("maps/x"), item("maps/y"));
  const std::vector<double> frequencies = file.read<double>("maps/frequency");
  std::string series;
  for (Index excitation = 0; excitation < shape[1]; ++excitation) {
    std::vector<io::XdmfGrid> grids;
    for (Index map = 0; map < shape[0]; ++map) {
      io::XdmfGrid& grid = grids.emplace_back(io::XdmfGrid{frequencies[map], points, {}});
      for (const char* name : {"E_real", "E_modulus", "flow_x", "flow_y"})
        grid.scalars.emplace_back(name, item(view_group(map, excitation) + name));
    }
    series += io::xdmf_series(fmt::format("excitation{}", excitation), grids);
  }
  return io::xdmf_document(series);
}

}  // namespace gyrowave::steady

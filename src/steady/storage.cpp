#include "gyrowave/steady/storage.hpp"

#include <fmt/format.h>

namespace gyrowave::steady {
namespace {

constexpr const char* kFieldUnits = "1/a for a unit current";
constexpr const char* kPowerUnits = "a unit current in vacuum emits ω/8";

/// Calls visit(name, member, shape at one frequency, units) for each array of a point. A matrix
/// lies in the file column by column, so the antennas' are held transposed there.
void for_each_array(const Settings& settings, const auto& visit) {
  const Index count = settings.excitations();
  const Index antennas = std::ssize(settings.antennas);
  visit("probes/field", &Point::probes, io::Shape{count, std::ssize(settings.probes)}, kFieldUnits);
  visit("lines/power", &Point::lines, io::Shape{count, std::ssize(settings.lines)}, kPowerUnits);
  visit("power/emitted", &Point::emitted, io::Shape{count}, kPowerUnits);
  visit("power/absorbed", &Point::absorbed, io::Shape{count}, kPowerUnits);
  visit("power/radiated", &Point::radiated, io::Shape{count}, kPowerUnits);
  visit("ldos/value", &Point::ldos, io::Shape{std::ssize(settings.ldos)}, "that of vacuum");
  visit("antennas/coupling", &Point::coupling, io::Shape{antennas, antennas}, kFieldUnits);
  visit("antennas/s", &Point::scattering, io::Shape{antennas, antennas}, "1");
}

void transpose_antennas(std::vector<Point>& points) {
  for (Point& point : points) {
    point.coupling.transposeInPlace();
    point.scattering.transposeInPlace();
  }
}

template <class Stored, class T>
void write_column(io::File& file, const std::string& name, const std::vector<Point>& points,
                  T Point::*member, const char* units) {
  std::vector<Stored> values(points.size());
  std::ranges::transform(points, values.begin(), member);
  file.write(name, values, units);
}

template <class Stored, class T>
void read_column(const io::File& file, const std::string& name, std::vector<Point>& points,
                 T Point::*member) {
  const std::vector<Stored> values = file.read<Stored>(name);
  for (std::size_t i = 0; i < points.size(); ++i) points[i].*member = static_cast<T>(values.at(i));
}

/// This rank's rows of one excitation of one map.
io::Slab map_slab(const io::File& file, const MapGrid& grid, Index map, Index excitation,
                  bool is_flow) {
  const parallel::Range rows = parallel::share(grid.rows, file.comm().rank(), file.comm().size());
  io::Slab slab{{map, excitation, rows.begin, 0}, {1, 1, rows.size(), grid.columns}};
  if (is_flow) {
    slab.offset.push_back(0);
    slab.count.push_back(2);
  }
  return slab;
}

}  // namespace

void write_points(io::File& file, const Settings& settings, const std::vector<Point>& points) {
  write_column<double>(file, "frequency", points, &Point::frequency, "2πc/a");
  write_column<double>(file, "error", points, &Point::error, "fraction");
  write_column<Index>(file, "degree", points, &Point::degree, "1");
  write_column<Index>(file, "unknowns", points, &Point::unknowns, "1");
  write_column<Index>(file, "probes/dark", points, &Point::probes_are_dark,
                      "1 if the error is relative to the field elsewhere");
  std::vector<Point> stored = points;
  transpose_antennas(stored);
  for_each_array(settings, [&]<class Array>(const char* name, Array Point::*member, io::Shape shape,
                                            const char* units) {
    std::vector<typename Array::Scalar> values;
    for (const Point& point : stored)
      values.insert(values.end(), (point.*member).data(),
                    (point.*member).data() + (point.*member).size());
    shape.insert(shape.begin(), std::ssize(points));
    file.write(name, shape, values.data(), units);
  });
}

std::vector<Point> read_points(const io::File& file, const Settings& settings) {
  std::vector<Point> points(file.shape("frequency").at(0));
  read_column<double>(file, "frequency", points, &Point::frequency);
  read_column<double>(file, "error", points, &Point::error);
  read_column<Index>(file, "degree", points, &Point::degree);
  read_column<Index>(file, "unknowns", points, &Point::unknowns);
  read_column<Index>(file, "probes/dark", points, &Point::probes_are_dark);
  for_each_array(settings, [&]<class Array>(const char* name, Array Point::*member,
                                            const io::Shape& shape, const char* /*units*/) {
    const auto values = file.read<typename Array::Scalar>(name);
    const Index size = io::File::element_count(shape);
    if (std::ssize(values) != size * std::ssize(points))
      throw Error(fmt::format("its array {} has another shape", name));
    for (Index i = 0; i < std::ssize(points); ++i)
      points[i].*member = Eigen::Map<const Array>(values.data() + i * size, shape.back(),
                                                  shape.size() > 1 ? shape[0] : 1);
  });
  transpose_antennas(points);
  return points;
}

void declare_maps(io::File& file, const Settings& settings, Index count) {
  io::Shape shape{count, settings.excitations(), settings.grid.rows, settings.grid.columns};
  file.declare<Complex>("maps/field", shape, kFieldUnits);
  shape.push_back(2);
  file.declare<double>("maps/flow", shape, "power per unit of length");
}

void write_map(io::File& file, const Settings& settings, const FieldMap& map) {
  declare_maps(file, settings, 1);
  for (Index excitation = 0; excitation < settings.excitations(); ++excitation) {
    const io::Slab slab = map_slab(file, settings.grid, 0, excitation, false);
    const Index first = slab.offset[2] * settings.grid.columns;
    file.write_slab("maps/field", slab, map.field.col(excitation).data() + first);
    file.write_slab("maps/flow", map_slab(file, settings.grid, 0, excitation, true),
                    map.flow.col(excitation).data() + 2 * first);
  }
}

std::string view_group(Index map, Index excitation) {
  return fmt::format("view/{}/{}/", map, excitation);
}

void copy_map(const io::File& from, io::File& to, const Settings& settings, Index place) {
  const MapGrid& grid = settings.grid;
  for (Index excitation = 0; excitation < settings.excitations(); ++excitation) {
    const io::Slab slab = map_slab(from, grid, 0, excitation, false);
    Vector field(io::File::element_count(slab.count));
    RealMatrix flow(2, field.size());
    from.read_slab("maps/field", slab, field.data());
    from.read_slab("maps/flow", map_slab(from, grid, 0, excitation, true), flow.data());
    to.write_slab("maps/field", map_slab(to, grid, place, excitation, false), field.data());
    to.write_slab("maps/flow", map_slab(to, grid, place, excitation, true), flow.data());
    const auto add_view = [&](const char* name, const RealVector& values, const char* units) {
      const std::string path = view_group(place, excitation) + name;
      to.declare<double>(path, {grid.rows, grid.columns}, units);
      to.write_slab(path, {{slab.offset[2], 0}, {slab.count[2], grid.columns}}, values.data());
    };
    add_view("E_real", field.real(), kFieldUnits);
    add_view("E_modulus", field.cwiseAbs2().cwiseSqrt(), kFieldUnits);
    add_view("flow_x", flow.row(0), "power per unit of length");
    add_view("flow_y", flow.row(1), "power per unit of length");
  }
}

}  // namespace gyrowave::steady

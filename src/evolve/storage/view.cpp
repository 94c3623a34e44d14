#include "gyrowave/evolve/storage/view.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
namespace gyrowave::evolve {

namespace {

std::string view_name(Index snapshot, const char* quantity) {
  return fmt::format("view/{}/{}", snapshot, quantity);
}

std::string data_item(const io::File& file, const std::string& name) {
  return fmt::format(
      R"(<DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{}">evolve.h5:/{}</DataItem>)",
      fmt::join(file.shape(name), " "), name);
}

std::string time_series(const io::File& file, const std::string& grid,
                        const std::vector<const char*>& quantities) {
  const std::string points = "view/" + grid;
  const io::Shape shape = file.shape(points);
  std::string text = fmt::format(
      "  <Grid Name=\"{}\" GridType=\"Collection\" CollectionType=\"Temporal\">\n", grid);
  const std::vector<double> times = file.read<double>("time");
  for (Index i = 0; i < std::ssize(times); ++i) {
    text += fmt::format(
        "   <Grid Name=\"{}\" GridType=\"Uniform\">\n    <Time Value=\"{}\"/>\n"
        "    <Topology TopologyType=\"2DSMesh\" Dimensions=\"{} {}\"/>\n"
        "    <Geometry GeometryType=\"XY\">{}</Geometry>\n",
        grid, times[i], shape[0], shape[1], data_item(file, points));
    for (const char* quantity : quantities) {
      text += fmt::format(
          "    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Node\">{}</Attribute>\n",
          quantity, data_item(file, view_name(i, quantity)));
    }
    text += "   </Grid>\n";
  }
  return text + "  </Grid>\n";
}

}  // namespace

ViewWriter::ViewWriter(io::File& file, const SnapshotGrid& grid)
    : file_(file),
      orbitals_(std::ssize(grid.centres)),
      samples_(grid.field_samples),
      cells_(grid.cells),
      mine_(Tiling(file.comm(), cells_, false).mine()) {
  const auto write_points = [&](const std::string& name, Index samples, double offset) {
    std::vector<double> points;
    points.reserve(2 * mine_.cells() * samples * samples);
    for (Index j = mine_.rows.begin * samples; j < mine_.rows.end * samples; ++j) {
      for (Index i = mine_.columns.begin * samples; i < mine_.columns.end * samples; ++i) {
        const Vec2 r =
            grid.lattice.position(Vec2(Cell{i, j}.vec() / samples + Vec2::Constant(offset)));
        points.insert(points.end(), {r[0], r[1]});
      }
    }
    write(name, samples, 2, points, "a");
  };
  write_points("view/cells", 1, 0);
  if (samples_ > 0) write_points("view/field", samples_, -0.5);
}

void ViewWriter::write(const std::string& name, Index samples, std::optional<Index> per_point,
                       const std::vector<double>& values, const std::string& units) const {
  file_.declare<double>(name, slab_of(cells_, cells_, samples, {}, per_point).count, units);
  file_.write_slab(name, slab_of(mine_, cells_, samples, {}, per_point), values.data());
}

void ViewWriter::add_amplitudes(Index snapshot, const std::vector<Complex>& amplitudes) const {
  std::vector<double> intensity(mine_.cells());
  for (Index i = 0; i < std::ssize(amplitudes); ++i)
    intensity[i / orbitals_] += std::norm(amplitudes[i]);
  write(view_name(snapshot, "intensity"), 1, {}, intensity, "1");
}

void ViewWriter::add_field(Index snapshot, const std::vector<Complex>& field) const {
  std::vector<double> values(field.size());
  std::ranges::transform(field, values.begin(), [](Complex z) { return z.real(); });
  write(view_name(snapshot, "E_real"), samples_, {}, values, "1/a");
  std::ranges::transform(field, values.begin(), [](Complex z) { return std::sqrt(std::norm(z)); });
  write(view_name(snapshot, "E_modulus"), samples_, {}, values, "1/a");
}

std::string xdmf_text(const io::File& file) {
  std::string grids = time_series(file, "cells", {"intensity"});
  if (file.has("field")) grids += time_series(file, "field", {"E_real", "E_modulus"});
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n{} </Domain>\n</Xdmf>\n", grids);
}

}  // namespace gyrowave::evolve

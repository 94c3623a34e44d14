#include "gyrowave/evolve/view.hpp"

#include <fmt/format.h>
#include "gyrowave/evolve/snapshot.hpp"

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

Picture::Picture(io::File& file, const Layout& layout, const Settings& settings)
    : file_(file), orbitals_(layout.model().orbitals()) {
  const Rectangle cells = stored_cells(layout, settings);
  const auto write_points = [&](const std::string& name, Index samples, double offset) {
    io::Shape shape{cells.rows.size() * samples, cells.columns.size() * samples};
    const Range mine = parallel::share(shape[0], file.comm().rank(), file.comm().size());
    std::vector<double> points;
    points.reserve(2 * mine.size() * shape[1]);
    for (Index j = mine.begin; j < mine.end; ++j) {
      for (Index i = 0; i < shape[1]; ++i) {
        const Vec2 fraction = Cell{cells.columns.begin, cells.rows.begin}.vec() +
                              Cell{i, j}.vec() / samples + Vec2::Constant(offset);
        const Vec2 r = layout.model().lattice.position(fraction);
        points.insert(points.end(), {r[0], r[1]});
      }
    }
    write(name, {shape[0], shape[1], 2}, points, "a");
    return shape;
  };
  cells_ = write_points("view/cells", 1, 0);
  if (const Index samples = field_samples(settings); samples > 0)
    field_ = write_points("view/field", samples, -0.5);
}

void Picture::write(const std::string& name, const io::Shape& shape,
                    const std::vector<double>& rows, const std::string& units) const {
  const Range mine = parallel::share(shape[0], file_.comm().rank(), file_.comm().size());
  io::Slab slab{io::Shape(shape.size()), shape};
  slab.offset[0] = mine.begin;
  slab.count[0] = mine.size();
  file_.declare<double>(name, shape, units);
  file_.write_slab(name, slab, rows.data());
}

void Picture::add_amplitudes(Index snapshot, const std::vector<Complex>& rows) const {
  std::vector<double> intensity(std::ssize(rows) / orbitals_);
  for (Index i = 0; i < std::ssize(rows); ++i) intensity[i / orbitals_] += std::norm(rows[i]);
  write(view_name(snapshot, "intensity"), cells_, intensity, "1");
}

void Picture::add_field(Index snapshot, const std::vector<Complex>& rows) const {
  std::vector<double> values(rows.size());
  std::ranges::transform(rows, values.begin(), [](Complex z) { return z.real(); });
  write(view_name(snapshot, "E_real"), field_, values, "1/a");
  std::ranges::transform(rows, values.begin(), [](Complex z) { return std::sqrt(std::norm(z)); });
  write(view_name(snapshot, "E_modulus"), field_, values, "1/a");
}

std::string xdmf_text(const io::File& file) {
  std::string grids = time_series(file, "cells", {"intensity"});
  if (file.has("field")) grids += time_series(file, "field", {"E_real", "E_modulus"});
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n <Domain>\n{} </Domain>\n</Xdmf>\n", grids);
}

}  // namespace gyrowave::evolve

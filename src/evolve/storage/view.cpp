#include "gyrowave/evolve/storage/view.hpp"

#include <fmt/format.h>

#include "gyrowave/io/xdmf.hpp"
namespace gyrowave::evolve {

namespace {

std::string view_name(Index snapshot, const char* quantity) {
  return fmt::format("view/{}/{}", snapshot, quantity);
}

/// The snapshots of these quantities, at the points in view/`grid`.
std::string time_series(const io::File& file, const std::string& grid,
                        const std::vector<const char*>& quantities) {
  const io::Shape shape = file.shape("view/" + grid);
  const std::string points = fmt::format(
      "    <Topology TopologyType=\"2DSMesh\" Dimensions=\"{} {}\"/>\n"
      "    <Geometry GeometryType=\"XY\">{}</Geometry>\n",
      shape[0], shape[1], io::xdmf_item(file, "evolve.h5", "view/" + grid));
  std::vector<io::XdmfGrid> grids;
  for (const double time : file.read<double>("time")) {
    io::XdmfGrid snapshot{time, points, {}};
    for (const char* quantity : quantities)
      snapshot.scalars.emplace_back(
          quantity, io::xdmf_item(file, "evolve.h5", view_name(std::ssize(grids), quantity)));
    grids.push_back(std::move(snapshot));
  }
  return io::xdmf_series(grid, grids);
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
  return io::xdmf_document(grids);
}

}  // namespace gyrowave::evolve

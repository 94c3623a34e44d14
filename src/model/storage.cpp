#include "gyrowave/model/storage.hpp"

#include "gyrowave/model/trusted_range.hpp"

namespace gyrowave::model {
namespace {

constexpr const char* kEigenvalueUnits = "(c/a)²";

/// Writes the N(R) as an array [cell, row, column]. Files are row-major and Eigen is column-major,
/// hence the transpose.
void write_blocks(io::File& file, const std::string& name, const Hoppings& hoppings) {
  std::vector<Complex> entries;
  const Index size = hoppings.begin()->second.rows();
  for (const auto& [cell, block] : hoppings) {
    for (const Complex entry : block.transpose().reshaped()) entries.push_back(entry);
  }
  file.write(name, {std::ssize(hoppings), size, size}, entries.data(), kEigenvalueUnits);
}

void write_lattice_model(io::File& file, const LatticeModel& model) {
  zone::write(file, model.lattice);
  file.set_text("/", "eigenvalues", model.scale.energies ? "energy" : "omega-squared");
  file.write("centres", model.centres, "a");
  file.write("rods", model.rods, "a");
  std::vector<Index> cells;
  for (const auto& [cell, block] : model.hoppings) cells.insert(cells.end(), {cell.m, cell.n});
  file.write("cells", {std::ssize(model.hoppings), 2}, cells.data(), "lattice vectors");
  write_blocks(file, "hoppings", model.hoppings);
}

LatticeModel read_lattice_model(const io::File& file) {
  const std::vector<Vec2> vectors = file.read_points("lattice");
  LatticeModel model{
      {vectors.at(0), vectors.at(1)}, file.read_points("centres"), file.read_points("rods"), {}};
  model.scale.energies = file.text("/", "eigenvalues") == "energy";
  const std::vector<Index> cells = file.read<Index>("cells");
  const std::vector<Complex> entries = file.read<Complex>("hoppings");
  const Index size = model.orbitals();
  for (Index i = 0; 2 * i < std::ssize(cells); ++i) {
    model.hoppings[{cells[2 * i], cells[2 * i + 1]}] =
        Eigen::Map<const Matrix>(&entries.at(i * size * size), size, size).transpose();
  }
  return model;
}

void write_functions(io::File& file, const wannier::Functions& functions) {
  const Index points = functions.points();
  file.declare<Complex>("wannier/functions", {std::ssize(functions.values), points, points}, "1/a");
  file.set_integer("wannier/functions", "radius", functions.radius);
  file.set_integer("wannier/functions", "samples", wannier::Functions::kSamples);
  for (Index p = 0; p < std::ssize(functions.values); ++p) {
    // Every rank has the values and must make the call, but only the root's slab is not empty.
    file.write_slab("wannier/functions",
                    {{p, 0, 0}, {file.comm().is_root() ? 1 : 0, points, points}},
                    functions.values[p].data());
  }
}

wannier::Functions read_functions(const io::File& file) {
  if (!file.has("wannier")) return {};
  wannier::Functions functions{file.integer("wannier/functions", "radius"), {}};
  const Index points = functions.points();
  for (Index p = 0; p < file.shape("wannier/functions").at(0); ++p) {
    file.read_slab("wannier/functions", {{p, 0, 0}, {1, points, points}},
                   functions.values.emplace_back(points, points).data());
  }
  return functions;
}

void write_gaps(io::File& file, const Certificate& certificate) {
  const bool compared = !certificate.crystal_survey.groups.empty();
  std::vector<Index> above;
  std::vector<Index> chern;
  std::vector<Index> known;
  std::vector<Vec2> ranges;
  std::vector<Vec2> shared;
  for (const TopologicalGap& gap :
       topological_gaps(certificate.survey, compared ? &certificate.crystal_survey : nullptr)) {
    above.push_back(gap.above);
    chern.push_back(gap.chern);
    known.push_back(gap.chern_known ? 1 : 0);
    ranges.emplace_back(gap.range.low, gap.range.high);
    if (gap.crystal_range) shared.emplace_back(gap.crystal_range->low, gap.crystal_range->high);
  }
  file.write("gaps/above", above, "bands");
  file.write("gaps/chern", chern, "1");
  file.write("gaps/chern_known", known, "1");
  file.write("gaps/range", ranges, "2πc/a");
  if (compared) file.write("gaps/crystal_range", shared, "2πc/a");
}

/// Files of the first release lack the datasets chern_known and crystal_range.
std::vector<TopologicalGap> read_gaps(const io::File& file) {
  const std::vector<Index> above = file.read<Index>("gaps/above");
  const std::vector<Index> chern = file.read<Index>("gaps/chern");
  const std::vector<Index> known = file.has("gaps/chern_known")
                                       ? file.read<Index>("gaps/chern_known")
                                       : std::vector<Index>(above.size(), 1);
  const std::vector<Vec2> ranges = file.read_points("gaps/range");
  const std::vector<Vec2> shared =
      file.has("gaps/crystal_range") ? file.read_points("gaps/crystal_range") : std::vector<Vec2>();
  std::vector<TopologicalGap> gaps;
  gaps.reserve(above.size());
  for (std::size_t i = 0; i < above.size(); ++i) {
    gaps.push_back({above[i],
                    {ranges.at(i)[0], ranges.at(i)[1]},
                    static_cast<int>(chern.at(i)),
                    known.at(i) != 0});
    if (i < shared.size()) gaps.back().crystal_range = {shared[i][0], shared[i][1]};
  }
  return gaps;
}

void write_certificate(io::File& file, const Certificate& certificate) {
  zone::write(file, certificate.survey);
  zone::write(file, certificate.path, certificate.path_frequencies);
  const RealMatrix& exact = certificate.crystal_path_frequencies;
  if (exact.size() > 0)
    file.write("path/crystal_frequency", {exact.cols(), exact.rows()}, exact.data(), "2πc/a");
  file.write("band_error", certificate.band_error, "fraction");
  file.write("growth_rate", std::vector{certificate.growth_rate}, "c/a");
  file.write("field_overlap", certificate.field_overlap, "1");
  std::vector<double> trusted;
  if (certificate.trusted) trusted = {certificate.trusted->low, certificate.trusted->high};
  file.write("trusted_range", trusted, "2πc/a");
  write_gaps(file, certificate);
}

}  // namespace

void write(io::File& file, const Model& model) {
  write_lattice_model(file, model.lattice_model);
  if (!model.magnetic.empty()) write_blocks(file, "magnetic_hoppings", model.magnetic);
  write_certificate(file, model.certificate);
  if (model.history.empty()) return;  // an imported model has no Wannier functions
  file.write("wannier/centres", model.moments.centres, "a");
  file.write("wannier/spreads", model.moments.spreads, "a²");
  file.write("wannier/history", model.history, "a²");
  write_functions(file, model.functions);
}

StoredModel read(const io::File& file) {
  StoredModel stored{read_lattice_model(file),
                     read_gaps(file),
                     file.read<double>("growth_rate").at(0),
                     {},
                     read_functions(file)};
  if (const auto ends = file.read<double>("trusted_range"); ends.size() == 2)
    stored.trusted = {ends[0], ends[1]};
  return stored;
}

}  // namespace gyrowave::model

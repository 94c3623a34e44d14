// The Python package has the same names and coordinates, in layout.py and coordinates.py, because
// it also reads files without scales. postprocess/tests/test_xarray.py checks that the two agree.
#include "gyrowave/app/pipeline/dimensions.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

namespace gyrowave::app {
namespace {

/// A list of dimensions, and the datasets that have them. N is the number of a snapshot, a map, an
/// excitation or a set of bands.
struct DimensionRow {
  const char* dimensions;
  const char* datasets;
};

constexpr DimensionRow kDimensionsOfDatasets[] = {
    {"vector xy", "lattice"},
    {"corner k12", "zone"},
    {"r2 r1",
     "crystal/epsilon crystal/mu crystal/kappa crystal/gyration view/N/E_real view/N/E_modulus"},
    {"point k12", "points/k"},
    {"point band", "points/frequency"},
    {"distance", "path/distance"},
    {"distance k12", "path/k"},
    {"distance band", "path/frequency path/crystal_frequency"},
    {"tick", "path/ticks"},
    {"k2 k1 k12", "mesh/k"},
    {"k2 k1 band", "mesh/frequency"},
    {"k2 k1 group", "mesh/berry_curvature"},
    {"group limit", "mesh/groups"},
    {"loop", "wilson/k2 wilson_sets/N/k2"},
    {"loop band", "wilson/centres"},
    {"loop centre", "wilson_sets/N/centres"},
    {"valley k12", "valleys/k"},
    {"set limit", "valleys/bands"},
    {"set valley", "valleys/chern"},
    {"xy", "rotation/centre"},
    {"symmetry_point", "rotation/order"},
    {"symmetry_point k12", "rotation/k"},
    {"symmetry_point band", "rotation/eigenvalues"},
    {"orbital xy", "centres wannier/centres"},
    {"rod xy", "rods rods/centre"},
    {"cell r12", "cells"},
    {"cell orbital other_orbital", "hoppings magnetic_hoppings"},
    {"orbital", "wannier/spreads"},
    {"iteration", "wannier/history"},
    {"orbital r2 r1", "wannier/functions"},
    {"band", "band_error field_overlap"},
    {"limit", "trusted_range gap wilson_sets/N/bands"},
    {"value", "growth_rate highest_eigenvalue"},
    {"parameter", "parameter"},
    {"parameter band", "chern gap_chern"},
    {"parameter band limit", "band_range gap_range"},
    {"wall", "cut"},
    {"wall depth orbital other_orbital", "scalings"},
    {"gap", "gaps/above gaps/chern gaps/chern_known"},
    {"gap limit", "gaps/range gaps/crystal_range"},
    {"kx", "kx bulk/kx bulk/light_line surface/kx"},
    {"kx frequency wall", "surface/spectral"},
    {"kx band limit", "bulk/range"},
    {"mode",
     "modes/kx modes/frequency modes/growth_rate modes/velocity modes/position modes/side "
     "modes/decay_length modes/branch modes/error full_wave/kx full_wave/frequency "
     "full_wave/velocity full_wave/side calibrated/kx calibrated/frequency calibrated/velocity "
     "calibrated/side plain/kx plain/frequency plain/velocity plain/side"},
    {"profile", "profiles/mode profiles/first_row"},
    {"profile row orbital", "profiles/amplitude"},
    {"profile row sample", "profiles/field"},
    {"row height", "profiles/r2"},
    {"row", "rows profiles/r1"},
    {"column", "columns"},
    {"time", "time norm energy probes/time lines/time"},
    {"time xy", "centre"},
    {"time row column orbital", "amplitude"},
    {"time r2 r1", "field"},
    {"probe xy", "probes/at"},
    {"time probe", "probes/field"},
    {"time line", "lines/flux"},
    {"frequency",
     "spectrum/frequency spectrum/incident spectrum/transmission spectrum/reflection "
     "surface/frequency frequency error degree unknowns probes/dark maps/frequency"},
    {"frequency line", "spectrum/flux"},
    {"row column xy", "view/cells"},
    {"r2 r1 xy", "view/field"},
    {"row column", "view/N/intensity"},
    {"xy limit", "box sides"},
    {"property", "absorber"},
    {"rod", "rods/angle rods/profile rods/epsilon rods/bias"},
    {"rod semiaxis", "rods/radii"},
    {"metal", "metal/angle"},
    {"metal xy", "metal/centre"},
    {"metal semiaxis", "metal/radii"},
    {"offset", "rods/first_corner metal/first_corner"},
    {"corner xy", "rods/corners metal/corners"},
    {"source", "sources/current"},
    {"source xy", "sources/at"},
    {"line xy", "lines/from lines/to"},
    {"point xy", "ldos/at"},
    {"antenna xy", "antennas/at"},
    {"frequency point", "ldos/value"},
    {"frequency excitation", "power/emitted power/absorbed power/radiated"},
    {"frequency excitation probe", "probes/field"},
    {"frequency excitation line", "lines/power"},
    {"frequency receiver transmitter", "antennas/coupling antennas/s antennas/decibels"},
    {"x", "maps/x"},
    {"y", "maps/y"},
    {"frequency excitation y x", "maps/field"},
    {"frequency excitation y x xy", "maps/flow"},
    {"y x", "view/N/N/E_real view/N/N/E_modulus view/N/N/flow_x view/N/N/flow_y"},
};

/// These take precedence in modes.h5, whose arrays share their names with those of other stages.
constexpr DimensionRow kDimensionsOfResonances[] = {
    {"mode", "frequency spread participation edge_share decay_rate"},
    {"mode xy", "centre"},
    {"map", "maps/mode"},
    {"map y x", "maps/field"},
    {"map row column orbital", "amplitude"},
    {"row column", "marker"},
};

std::vector<std::string> split_at(char separator, const std::string& text) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

/// A dataset's path, with N for each group that is named by a number.
std::string generic_path(const std::string& dataset) {
  std::string path;
  for (const std::string& part : split_at('/', dataset))
    path += "/" + (part.find_first_not_of("0123456789") == std::string::npos ? "N" : part);
  return path.substr(1);
}

/// The dimensions of a stage's datasets, by generic path and number of axes. The path alone would
/// not do, as evolve.h5 and steady.h5 both have a probes/field.
using DimensionTable = std::map<std::pair<std::string, std::size_t>, std::vector<std::string>>;

DimensionTable dimension_table(const std::string& stage) {
  DimensionTable table;
  const auto add = [&](std::span<const DimensionRow> rows) {
    for (const DimensionRow& row : rows) {
      const std::vector<std::string> names = split_at(' ', row.dimensions);
      for (const std::string& dataset : split_at(' ', row.datasets))
        table[{dataset, names.size()}] = names;
    }
  };
  add(kDimensionsOfDatasets);
  if (stage == "modes") add(kDimensionsOfResonances);
  return table;
}

/// The group that holds a dataset's scales, with a final slash unless it is the root. The groups
/// below `view` may be thousands, so they share one set.
std::string group_of_scales(const std::string& dataset) {
  return dataset.starts_with("view/") ? "view/" : dataset.substr(0, dataset.rfind('/') + 1);
}

/// A scale is named after its dimension, unless others in the group have different coordinates
/// along a dimension of that name.
std::string name_of_scale(const std::string& dataset, const std::string& dimension) {
  if (dataset == "mesh/berry_curvature" && dimension != "group") return "plaquette_" + dimension;
  if ((dataset == "profiles/r1" || dataset == "profiles/r2") && dimension == "row")
    return "strip_row";
  return dimension;
}

/// The names of the lines or the antennas of steady.h5 or evolve.h5.
std::vector<std::string> names_in_settings(const io::File& file, const std::string& kind) {
  const auto settings = nlohmann::json::parse(file.text("/", "settings"));
  const nlohmann::json& table = settings.at(settings.contains("steady") ? "steady" : "evolve");
  std::vector<std::string> names;
  for (const nlohmann::json& item : table.value(kind, nlohmann::json::array()))
    names.push_back(item.value("name", ""));
  return names;
}

/// The sample positions along r1 or r2, in fractions of the lattice vector.
io::EvenlySpaced lattice_coordinates(const io::File& file, const std::string& dataset,
                                     const std::string& dimension, Index length) {
  const std::string sampled = dataset.starts_with("view/") ? "field" : dataset;
  if (!file.has_attribute(sampled, "samples")) return {0, length};
  Index first_cell = 0;
  if (file.has_attribute(sampled, "radius")) {
    first_cell = -file.integer(sampled, "radius");
  } else {
    file.read_slab(dimension == "r1" ? "columns" : "rows", {{0}, {1}}, &first_cell);
  }
  return {static_cast<double>(first_cell) - 0.5, file.integer(sampled, "samples")};
}

/// The names along a dimension; none if its entries have no names.
std::vector<std::string> names_along(const io::File& file, const std::string& dimension) {
  if (dimension == "property") return {"depth", "strength"};
  if (dimension == "valley") return {"K", "K′"};
  if (dimension == "wall") return {"bottom", "top"};
  if (dimension == "symmetry_point") return split_at(' ', file.text("rotation/k", "labels"));
  if (dimension == "line") return names_in_settings(file, "line");
  if (dimension == "antenna" || dimension == "receiver" || dimension == "transmitter")
    return names_in_settings(file, "antenna");
  if (dimension != "excitation") return {};
  std::vector<std::string> names = names_in_settings(file, "antenna");
  if (file.shape("sources/at").at(0) > 0) names.insert(names.begin(), "sources");
  return names;
}

/// The dataset that lists the coordinates along a dimension in a group; empty if there is none.
std::string list_along(const io::File& file, const std::string& group,
                       const std::string& dimension) {
  if (dimension == "distance" || dimension == "kx" || dimension == "time" ||
      dimension == "parameter")
    return group + dimension;
  if (dimension == "frequency") return file.has(group + dimension) ? group + dimension : dimension;
  if (dimension == "row" || dimension == "column") return dimension + "s";
  if (dimension == "x" || dimension == "y") return "maps/" + dimension;
  if (dimension == "loop") return group + "k2";
  return dimension == "map" ? "maps/mode" : "";
}

io::DimensionScale scale_along(const io::File& file, const std::string& dataset,
                               const std::string& dimension, Index length) {
  if (dimension == "band" || dimension == "orbital" || dimension == "other_orbital")
    return {length, io::CountedFrom{1}, ""};
  if (dimension == "iteration" || dimension == "probe" || dimension == "point")
    return {length, io::CountedFrom{0}, ""};
  if (dimension == "row" && file.has_attribute(dataset, "first_row"))
    return {length, io::CountedFrom{file.integer(dataset, "first_row")}, "cells"};
  if (dimension == "k1" || dimension == "k2") {
    const double to_plaquette_centre = dataset == "mesh/berry_curvature" ? 0.5 : 0;
    return {length, io::EvenlySpaced{to_plaquette_centre / static_cast<double>(length), length},
            "reciprocal vectors"};
  }
  if (dimension == "r1" || dimension == "r2")
    return {length, lattice_coordinates(file, dataset, dimension, length), "lattice vectors"};
  if (const std::string list = list_along(file, group_of_scales(dataset), dimension);
      !list.empty() && file.has(list) && file.shape(list) == io::Shape{length})
    return {length, io::ValuesOf{list}, file.text(list, "units")};
  if (std::vector<std::string> names = names_along(file, dimension);
      !names.empty() && std::ssize(names) == length)
    return {length, std::move(names), ""};
  return {length, io::NoCoordinates{}, ""};
}

/// Returns the path of the scale for one axis of a dataset, and adds that scale if it is new. If
/// the name is taken by a scale of another length or by another array, it gets _2, _3, ... added.
std::string find_or_add_scale(io::Dimensions& dimensions, const io::File& file,
                              const std::string& dataset, const std::string& dimension,
                              Index length) {
  const std::string wanted = group_of_scales(dataset) + name_of_scale(dataset, dimension);
  for (int attempt = 1;; ++attempt) {
    std::string path = attempt == 1 ? wanted : fmt::format("{}_{}", wanted, attempt);
    if (const auto known = dimensions.scales.find(path); known != dimensions.scales.end()) {
      if (known->second.length == length) return path;
      continue;
    }
    io::DimensionScale scale = scale_along(file, dataset, dimension, length);
    const auto* values = std::get_if<io::ValuesOf>(&scale.coordinates);
    if (file.has(path) && !(values && values->dataset == path)) continue;
    dimensions.scales[path] = std::move(scale);
    return path;
  }
}

}  // namespace

io::Dimensions dimensions_of(const io::File& file, const std::string& stage) {
  const DimensionTable table = dimension_table(stage);
  io::Dimensions dimensions;
  for (const std::string& dataset : file.datasets()) {
    const io::Shape shape = file.shape(dataset);
    const auto listed = table.find({generic_path(dataset), shape.size()});
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      const std::string label =
          listed == table.end() ? fmt::format("axis{}", axis) : listed->second[axis];
      dimensions.axes[dataset].push_back(
          {label, find_or_add_scale(dimensions, file, dataset, label, shape[axis])});
    }
  }
  return dimensions;
}

}  // namespace gyrowave::app

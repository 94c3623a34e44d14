#include "gyrowave/app/study/tables.hpp"

#include "gyrowave/core/text.hpp"

namespace gyrowave::app {
namespace {

template <class T>
Json value_of(const T& value);

/// A key with its option's value, which is null if the option is not given.
struct Option {
  template <class T>
  Option(const char* name, const std::optional<T>& given)
      : key(name), value(given ? value_of(*given) : Json()) {}
  template <class T>
  Option(const char* name, const std::vector<T>& given) : key(name) {
    for (const T& item : given) value.push_back(value_of(item));
  }

  const char* key;
  Json value;
};

Json table_of(std::initializer_list<Option> options) {
  Json table = Json::object();
  for (const Option& option : options) {
    if (!option.value.is_null()) table[option.key] = option.value;
  }
  return table;
}

template <class T>
Json value_of(const T& value) {
  return value;
}

template <>
Json value_of(const std::variant<std::string, std::array<Pair, 2>>& value) {
  return std::visit([](const auto& lattice) { return Json(lattice); }, value);
}

template <>
Json value_of(const RodOptions& value) {
  return table_of({{"centre", value.centre},
                   {"radius", value.radius},
                   {"profile", value.profile},
                   {"epsilon", value.epsilon},
                   {"mu", value.mu},
                   {"kappa", value.kappa},
                   {"bias_oe", value.bias_oe},
                   {"saturation_gauss", value.saturation_gauss},
                   {"radii", value.radii},
                   {"corners", value.corners},
                   {"angle", value.angle},
                   {"linewidth_oe", value.linewidth_oe},
                   {"loss_tangent", value.loss_tangent},
                   {"gyration", value.gyration}});
}

template <>
Json value_of(const EnvelopeOptions& value) {
  return table_of({{"kx", value.kx},
                   {"frequency", value.frequency},
                   {"width", value.width},
                   {"centre", value.centre}});
}

template <>
Json value_of(const SourceOptions& value) {
  return table_of({{"at", value.at},
                   {"frequency", value.frequency},
                   {"ramp", value.ramp},
                   {"amplitude", value.amplitude},
                   {"duration", value.duration}});
}

template <>
Json value_of(const DefectOptions& value) {
  return table_of({{"x", value.x}, {"y", value.y}, {"polygon", value.polygon}});
}

template <>
Json value_of(const std::variant<std::string, std::array<std::string, 4>>& value) {
  return std::visit([](const auto& sides) { return Json(sides); }, value);
}

template <>
Json value_of(const CrystalOptions& value) {
  return table_of({{"lattice", value.lattice},
                   {"rod", value.rods},
                   {"background", value.background},
                   {"lattice_constant_mm", value.lattice_constant_mm},
                   {"frequency_ghz", value.frequency_ghz},
                   {"polarisation", value.polarisation}});
}

template <>
Json value_of(const RegionOptions& value) {
  return table_of({{"x", value.x},
                   {"y", value.y},
                   {"polygon", value.polygon},
                   {"crystal", value.crystal},
                   {"origin", value.origin},
                   {"angle", value.angle},
                   {"scale", value.scale},
                   {"missing", value.missing},
                   {"displacement", value.displacement},
                   {"resize", value.resize},
                   {"turn", value.turn},
                   {"seed", value.seed}});
}

template <>
Json value_of(const RodFileOptions& value) {
  Json table = table_of({{"path", value.path}});
  table.update(value_of(value.defaults));
  return table;
}

template <>
Json value_of(const MetalOptions& value) {
  return table_of({{"x", value.x},
                   {"y", value.y},
                   {"polygon", value.polygon},
                   {"centre", value.centre},
                   {"radius", value.radius}});
}

template <>
Json value_of(const CurrentOptions& value) {
  return table_of({{"at", value.at}, {"amplitude", value.amplitude}, {"phase", value.phase}});
}

template <>
Json value_of(const AntennaOptions& value) {
  return table_of({{"name", value.name}, {"at", value.at}});
}

template <>
Json value_of(const LineOptions& value) {
  return table_of({{"name", value.name}, {"from", value.from}, {"to", value.to}});
}

/// Adds a repeated table whose only key is `at`.
void add_point_tables(Json& table, const char* name, const std::vector<Pair>& points) {
  for (const Pair& point : points) table[name].push_back({{"at", point}});
}

Json device_table(const DeviceOptions& options) {
  Json table = table_of({{"x", options.x},
                         {"y", options.y},
                         {"boundary", options.boundary},
                         {"tolerance", options.tolerance},
                         {"background", options.background},
                         {"region", options.regions},
                         {"rod", options.rods},
                         {"rod_file", options.rod_files},
                         {"metal", options.metals}});
  add_point_tables(table, "vacancy", options.vacancies);
  return table;
}

Json wall_table(const WallOptions& wall) {
  return table_of({{"cut", wall.cut}, {"metal", wall.metal}, {"edge", wall.edge}});
}

Json crystals_table(const DeviceOptions& device) {
  Json crystals = Json::object();
  for (const auto& [name, crystal] : device.crystals)
    crystals[lower_case(name)] = value_of(crystal);
  return crystals;
}

}  // namespace

Json tables_of(const CrystalOptions& options) {
  const Json table = value_of(options);
  // An imported model brings its own lattice, which even an empty [crystal] would replace.
  return table.empty() ? Json::object() : Json{{"crystal", table}};
}

Json tables_of(const BandsOptions& options) {
  return {{"bands", table_of({{"count", options.count},
                              {"mesh", options.mesh},
                              {"points", options.points},
                              {"tolerance", options.tolerance},
                              {"window", options.window},
                              {"solver", options.solver}})}};
}

Json tables_of(const ModelOptions& options) {
  return {{"model", table_of({{"method", options.method},
                              {"orbitals", options.orbitals},
                              {"reach", options.reach},
                              {"tolerance", options.tolerance},
                              {"gap", options.gap}})}};
}

Json tables_of(const StripOptions& options) {
  return {{"strip", table_of({{"half_width", options.half_width},
                              {"kx", options.kx},
                              {"window", options.window},
                              {"solver", options.solver},
                              {"census", options.census}})},
          {"wall", wall_table(options.wall)}};
}

Json tables_of(const EvolveOptions& options) {
  Json table = table_of({{"half_length", options.half_length},
                         {"half_width", options.half_width},
                         {"until", options.until},
                         {"snapshots", options.snapshots},
                         {"envelope", options.envelope},
                         {"source", options.sources},
                         {"defect", options.defects},
                         {"solver", options.solver},
                         {"window", options.window}});
  add_point_tables(table, "probe", options.probes);
  Json tables{{"evolve", table}, {"wall", wall_table(options.wall)}};
  if (!options.device) return tables;
  tables["crystals"] = crystals_table(*options.device);
  tables["device"] = device_table(*options.device);
  return tables;
}

Json tables_of(const SteadyOptions& options) {
  if (options.count && !options.frequencies.empty())
    throw InputError("steady.frequencies", "give frequencies or count, but not both");
  Json table = table_of({{"frequencies", options.frequencies},
                         {"frequencies", options.count},
                         {"frequencies_ghz", options.frequencies_ghz},
                         {"window", options.window},
                         {"window_ghz", options.window_ghz},
                         {"loss", options.loss},
                         {"source", options.sources},
                         {"antenna", options.antennas},
                         {"line", options.lines},
                         {"maps", options.maps},
                         {"maps_ghz", options.maps_ghz}});
  add_point_tables(table, "probe", options.probes);
  add_point_tables(table, "ldos", options.ldos);
  return {{"crystals", crystals_table(options.device)},
          {"device", device_table(options.device)},
          {"steady", table}};
}

Json tables_of(const ResonanceOptions& options) {
  Json tables{{"modes", table_of({{"window", options.window},
                                  {"window_ghz", options.window_ghz},
                                  {"tolerance", options.tolerance},
                                  {"fields", options.fields},
                                  {"invariant", options.invariant},
                                  {"invariant_at", options.invariant_at}})}};
  const Json domain =
      table_of({{"half_length", options.half_length}, {"half_width", options.half_width}});
  if (const Json device = device_table(options.device); !device.empty()) {
    if (!domain.empty())
      throw InputError("modes", "give a device, or half_length and half_width, but not both");
    tables.update({{"crystals", crystals_table(options.device)}, {"device", device}});
  }
  if (!domain.empty()) tables["evolve"] = domain;
  return tables;
}

}  // namespace gyrowave::app

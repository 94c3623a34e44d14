#include "gyrowave/app/study/tables.hpp"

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
                   {"saturation_gauss", value.saturation_gauss}});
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

Json wall_table(const WallOptions& wall) {
  return table_of({{"cut", wall.cut}, {"metal", wall.metal}, {"edge", wall.edge}});
}

}  // namespace

Json tables_of(const CrystalOptions& options) {
  const Json table = table_of({{"lattice", options.lattice},
                               {"rod", options.rods},
                               {"background", options.background},
                               {"lattice_constant_mm", options.lattice_constant_mm},
                               {"frequency_ghz", options.frequency_ghz}});
  // An imported model brings its own lattice, which even an empty [crystal] would replace.
  return table.empty() ? Json::object() : Json{{"crystal", table}};
}

Json tables_of(const BandsOptions& options) {
  return {{"bands", table_of({{"count", options.count},
                              {"mesh", options.mesh},
                              {"points", options.points},
                              {"tolerance", options.tolerance}})}};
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
                         {"defect", options.defects}});
  for (const Pair& point : options.probes) table["probe"].push_back({{"at", point}});
  return {{"evolve", table}, {"wall", wall_table(options.wall)}};
}

}  // namespace gyrowave::app

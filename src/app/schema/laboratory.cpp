#include "gyrowave/app/schema/laboratory.hpp"

#include <algorithm>

#include "gyrowave/app/schema/values.hpp"

namespace gyrowave::app {
namespace {

Json scaled_by(Json value, double factor) {
  if (value.is_number()) return factor * value.get<double>();
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i)
    value[i] = scaled_by(value[i], factor);
  return value;
}

}  // namespace

std::string laboratory_name(const Table& table, const Key& key) {
  const Dimension dimension = key.rule.dimension;
  if (dimension == Dimension::kNone) return "";
  std::string name = key.name + (dimension == Dimension::kLength      ? "_mm"
                                 : dimension == Dimension::kFrequency ? "_ghz"
                                                                      : "_ns");
  return std::ranges::count(table.keys, name, &Key::name) > 0 ? "" : name;
}

Key laboratory_key(const Table& table, const Key& key, double lattice_constant_mm) {
  const double gigahertz = kLightMillimetresPerNanosecond / lattice_constant_mm;  // c/a
  const Dimension dimension = key.rule.dimension;
  const double factor = dimension == Dimension::kLength      ? 1 / lattice_constant_mm
                        : dimension == Dimension::kFrequency ? 1 / gigahertz
                                                             : gigahertz;
  Key twin = key;
  twin.name = laboratory_name(table, key);
  twin.usual /= factor;
  twin.rule = {key.rule.description + ", once it is converted to " + key.name,
               [accept = key.rule.accept, factor](const Json& value) {
                 return accept(scaled_by(value, factor));
               }};
  return twin;
}

}  // namespace gyrowave::app

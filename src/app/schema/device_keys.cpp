// The keys that describe a device, and its further crystals.
#include <algorithm>

#include "gyrowave/app/schema/key_tables.hpp"

namespace gyrowave::app {
namespace {

/// One word for all four sides, a list of four, or a table by side. The standard form of a table is
/// the list.
Rule boundary_rule() {
  const Rule side = rules::word({"open", "metal", "absorbing"});
  const auto accept = [side](const Json& value) -> std::optional<Json> {
    const std::vector<std::string> names{"left", "right", "bottom", "top"};
    if (value.is_string()) return side.accept(value);
    if (value.is_array() && value.size() != names.size()) return std::nullopt;
    if (!value.is_object()) return rules::list(side).accept(value);
    Json listed = Json::array();
    std::size_t given = 0;
    for (const std::string& name : names) {
      listed.push_back(value.value(name, Json("open")));
      given += value.count(name);
    }
    if (given != value.size()) return std::nullopt;
    return rules::list(side).accept(listed);
  };
  return {side.description +
              "; or a list of those, [left, right, bottom, top]; or a table of those, with the "
              "keys left, right, bottom and top",
          accept};
}

/// The path, and the keys of a rod without its centre. None of those is required, since the file
/// may have a column for it.
std::vector<Key> rod_file_keys() {
  std::vector<Key> keys = rod_keys(
      {"path", rules::text(), Required{}, "The file, as a path relative to the case file."});
  for (Key& key : keys) {
    if (key.name == "path" || !key.required) continue;
    key.required = false;
    key.profiles.clear();
    key.when_absent = key.name == "corners" ? "required for polygons" : "from the file";
  }
  return keys;
}

}  // namespace

std::vector<Table> device_tables() {
  using namespace rules;
  const Rule point = device_point();
  const Rule span = interval(device_coordinate(), true);
  const Rule span_or_line = interval(device_coordinate(), false);
  const Key polygon("polygon", list(point), Otherwise{"a box"},
                    "Three or more corners, in order and in either sense. It must not cross "
                    "itself.");
  return {
      {"crystals", false,
       "A further crystal for the regions of `[device]` or the layers of `[strip]`, with a name of "
       "your own in place of NAME. "
       "`lattice_constant_mm`, `frequency_ghz` and `polarisation` hold for the whole case, so the "
       "crystals that give them must agree.",
       crystal_keys(), true},
      {"crystals.rod", true, "A rod of that crystal's unit cell, as in `[[crystal.rod]]`.",
       rod_keys({"centre", centre_in_cell(), Json{0.0, 0.0}, "Its centre."})},
      {"device",
       false,
       "A finite device of rods and metal, in which `[steady]` and `[modes]` solve Maxwell's "
       "equations. Without "
       "that table, a run only stores the geometry, so that it can be drawn. Rods may touch, "
       "overlap, be cut by metal, or stick out of the device.",
       {{"x", span, Required{}, "The range of x that the device covers."},
        {"y", span, Required{}, "The range of y that the device covers."},
        {"boundary", boundary_rule(), "open",
         "What lies at its sides. Beyond an open side the background goes on for ever, and so does "
         "metal that reaches the side. An absorbing side is metal, behind a layer of the device in "
         "which the loss rises; use it where a crystal runs into the side. A side that a table "
         "leaves out is open."},
        {"tolerance", real(1e-8, 0.1), 1e-3,
         "The error allowed in the field, relative to its largest value at the probes. The "
         "discretisation is chosen from it."},
        {"background", positive(1e4),
         Otherwise{"that of the regions' crystals, which must agree; with no region, that of "
                   "`[crystal]`"},
         "The relative permittivity between the rods."},
        {"absorber_depth", length(positive(1e6)),
         Otherwise{"8, or a quarter of the distance to the opposite side if that is less"},
         "The thickness of the layer at each absorbing side."},
        {"absorber_strength", positive(100), 0.5,
         "The damping γ that a layer adds at the side. It falls as the cube of the distance from "
         "the layer's inner edge."}}},
      {"device.region",
       true,
       "A piece of a crystal: those of its rods that are centred in a box or polygon, or on its "
       "boundary, and in the device. With neither box nor polygon it fills the device. A later "
       "region replaces the rods of earlier ones that are centred in it, so a named crystal with "
       "no rods clears a space.",
       {{"x", span_or_line, Otherwise{"a polygon, or the whole device"},
         "The range of x that the box covers."},
        {"y", span_or_line, Otherwise{"a polygon, or the whole device"},
         "The range of y that the box covers."},
        polygon,
        {"crystal", text(), Otherwise{"`[crystal]`"}, "The NAME of one of `[crystals.NAME]`."},
        {"origin", point, Json{0.0, 0.0}, "Where the crystal's cell 0 lies."},
        {"angle", real(-1e6, 1e6), 0.0,
         "The angle by which the crystal is turned anticlockwise about `origin`, in degrees. The "
         "box or polygon is not turned."},
        {"scale", real(1e-3, 1e3), 1.0,
         "The factor by which the lattice and the rods are enlarged about `origin`."},
        {"missing", real(0, 1), 0.0, "The probability that a rod is missing."},
        {"displacement", length(real(0, 100)), 0.0,
         "Each rod is moved to a random point, uniform in a disc of this radius."},
        {"resize", real(0, 0.9), 0.0,
         "Each rod's size is multiplied by 1 + ξ, where ξ is random and uniform between −resize "
         "and resize."},
        {"turn", real(0, 360), 0.0,
         "Each rod is turned by a random angle, uniform between −turn and turn degrees."},
        {"seed", random_seed(), 0,
         "The seed of the random numbers. Those of a rod depend only on the seed, its cell and its "
         "number in the cell."}}},
      {"device.vacancy",
       true,
       "Removes a rod of a region.",
       {{"at", point, Required{},
         "The rod's centre before any disorder, or a point nearer to that than the rod's "
         "radius."}}},
      {"device.rod", true,
       "A single rod. It is laid over the regions' rods; to replace one of those, also add a "
       "vacancy.",
       rod_keys({"centre", point, Json{0.0, 0.0}, "Its centre, in the device."})},
      {"device.rod_file", true,
       "Single rods from a CSV file, one in each row. A header names the columns: `x`, `y`, and "
       "any of the keys below but `corners`, with `radius_1` and `radius_2` for `radii`. Without a "
       "header they are x, y, radius, epsilon, mu and kappa, or the first few of those. The keys "
       "below give what the file leaves out. Its rods are laid over all the others.",
       rod_file_keys()},
      {"device.metal",
       true,
       "A perfect conductor: a box, a polygon or a circle. Rods that are centred in it, or on its "
       "boundary, are left out, and it cuts any others.",
       {{"x", span, Otherwise{"a polygon or a circle"}, "The range of x that the box covers."},
        {"y", span, Otherwise{"a polygon or a circle"}, "The range of y that the box covers."},
        {"polygon", polygon.rule, Otherwise{"a box or a circle"}, polygon.help},
        {"centre", point, Otherwise{"a box or a polygon"}, "The centre of the circle."},
        {"radius", length(positive(1e6)), Otherwise{"a box or a polygon"},
         "The radius of the circle."}}},
  };
}

}  // namespace gyrowave::app

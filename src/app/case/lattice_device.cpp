#include "gyrowave/app/case/lattice_device.hpp"

#include <fmt/format.h>

#include "gyrowave/app/case/evolve_case.hpp"
#include "gyrowave/app/case/rod_case.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/device/crystal_rod.hpp"
#include "gyrowave/device/placement.hpp"

namespace gyrowave::app {
namespace {

void refuse_lattice_effects(const evolve::Settings& settings) {
  if (settings.periodic)
    throw InputError("evolve.periodic", "a device has no periodic ends; use absorbers");
  if (settings.disorder.strength > 0 || settings.disorder.missing > 0)
    throw InputError("evolve.disorder",
                     "it acts on the orbitals of a lattice model; for Maxwell's equations, "
                     "write a [device] with a disordered [[device.region]]");
}

/// The corners of a box in lattice coordinates.
std::vector<Vec2> parallelogram(const Lattice& lattice, const device::Box& box) {
  std::vector<Vec2> corners = box.corners();
  for (Vec2& corner : corners) corner = lattice.position(corner);
  return corners;
}

/// A defect that reaches the last rods is joined to the wall behind them, as it is in the lattice
/// model.
device::Shape defect_as_metal(const evolve::Defect& defect, const std::string& key,
                              const Lattice& lattice, const device::Box& rods,
                              const device::Box& walls) {
  constexpr double kOnRods = 1e-4;
  std::vector<Vec2> corners = defect.corners();
  for (Vec2& corner : corners) {
    Vec2 place = lattice.fraction(corner);
    for (const int axis : {0, 1}) {
      // A defect that lies along the last rods keeps its inner side.
      const Interval span = model::outermost_rods(lattice, defect.corners(), axis);
      if (place[axis] > rods[axis].high - kOnRods && place[axis] > span.low + kOnRods)
        place[axis] = std::max(place[axis], walls[axis].high);
      if (place[axis] < rods[axis].low + kOnRods && place[axis] < span.high - kOnRods)
        place[axis] = std::min(place[axis], walls[axis].low);
    }
    corner = lattice.position(place);
  }
  if (std::min(defect.x.width(), defect.y.width()) < kSmallestFeature)
    throw InputError(key, "as metal it needs a width and a height");
  return device::Shape::polygon(device::simple_polygon(corners, key));
}

void add_absorbers(const evolve::Damping& damping, const Lattice& lattice, bool is_upright,
                   device::Plan& plan) {
  if (damping.largest() == damping.loss) return;
  const Mat2& vectors = lattice.vectors();
  if (!is_upright || vectors(0, 0) < 0 || vectors(1, 1) < 0)
    throw InputError(
        "evolve.absorber",
        "for Maxwell's equations it needs a₁ along x and a₂ along y; or write a [device]");
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1}) {
      if (!damping.absorbs[axis][end]) continue;
      plan.sides[axis][end] = device::Boundary::kAbsorbing;
      plan.absorber = {static_cast<double>(damping.depth) * lattice.spacing(axis),
                       damping.strength};
    }
  }
}

/// A lattice model's line often reaches beyond the walls, to take in the outermost orbitals. No
/// energy flows there, so it is cut at the sides of the box. One that misses the box is left as it
/// is, and is refused later.
void cut_at_sides(evolve::Line& line, const device::Box& box) {
  const Vec2 from = line.from;
  const Vec2 along = line.to - from;
  const Interval inside = device::clipped_to_box({0, 1}, from, along, box);
  if (inside.low >= inside.high) return;
  if (inside.low > 0) line.from = from + inside.low * along;
  if (inside.high < 1) line.to = from + inside.high * along;
}

}  // namespace

void describe_lattice_device(const Case& input, transient::Setup& setup) {
  const evolve::Settings& settings = setup.settings;
  refuse_lattice_effects(settings);
  if (input.resolved.at("wall").value("open", "none") != "none")
    throw InputError("wall.open",
                     "the domain of [evolve] has metal walls; for open sides, write a [device]");
  const crystal::Crystal crystal = input.walled_crystal();
  const Lattice& lattice = crystal.lattice;
  if (crystal.rods.empty())
    throw InputError("crystal.rod", "is missing; give at least one, or write a [device]");
  // In lattice coordinates: the outermost rods, and the walls. Unless wall.metal says otherwise, a
  // wall lies halfway to where the next rods would be.
  const std::array halves{settings.half_length, settings.half_width};
  device::Box rods;
  device::Box walls;
  for (const int axis : {0, 1}) {
    const Interval in_cell = model::outermost_rods(lattice, crystal.rod_centres(), axis);
    const auto half = static_cast<double>(halves[axis]);
    rods[axis] = {in_cell.low - half, in_cell.high + half};
    const double spread = in_cell.width();
    if (spread >= 1)
      throw InputError("crystal.rod",
                       "the rods spread over more than a cell; move them closer, or set wall.edge");
    const double beyond =
        axis == 1 && input.metal ? *input.metal / lattice.spacing(1) : (1 - spread) / 2;
    walls[axis] = {rods[axis].low - beyond, rods[axis].high + beyond};
  }

  device::Plan plan{device::Box::around(parallelogram(lattice, walls))};
  plan.background = crystal.background;
  device::Region& region =
      plan.regions.emplace_back(device::Region{parallelogram(lattice, rods.grown(1e-6)), lattice});
  for (const crystal::Rod& rod : crystal.rods)
    region.rods.push_back(device::to_device_rod(rod, crystal.te));
  const bool is_upright = lattice.vectors().isDiagonal();
  // Walls that are not the sides of the box are blocks of metal, which fill its corners.
  const double far = 2 * (plan.box.x.width() + plan.box.y.width()) /
                     std::min(lattice.spacing(0), lattice.spacing(1));
  for (const int axis : {0, 1}) {
    const Vec2 along = lattice.vectors().col(1 - axis);
    if (along[0] == 0 || along[1] == 0) continue;
    for (const Interval beyond : {Interval{walls[axis].low - far, walls[axis].low},
                                  {walls[axis].high, walls[axis].high + far}}) {
      device::Box block = walls.grown(far);
      block[axis] = beyond;
      plan.metals.push_back(device::Shape::polygon(parallelogram(lattice, block)));
    }
  }
  for (std::size_t i = 0; i < settings.defects.size(); ++i)
    plan.metals.push_back(defect_as_metal(settings.defects[i], fmt::format("evolve.defect[{}]", i),
                                          lattice, rods, walls));
  add_absorbers(settings.damping, lattice, is_upright, plan);
  if (static_cast<double>(crystal.rods.size()) * (rods.x.width() + 1) * (rods.y.width() + 1) >
      device::kMostRods)
    throw InputError(size_key(settings),
                     fmt::format("Maxwell's equations take at most {:g} rods", device::kMostRods));

  Reporter quiet;
  setup.device = device::place(plan, quiet);
  setup.device.te = crystal.te;
  for (evolve::Line& line : setup.settings.lines) cut_at_sides(line, setup.device.box);
  setup.guides = {{{lattice,
                    {{crystal, 2 * settings.half_width + 1}},
                    (walls.y.high - rods.y.high) * lattice.spacing(1)}}};
  setup.lattice = lattice;
  setup.cells = {{-settings.half_length, settings.half_length + 1},
                 {-settings.half_width, settings.half_width + 1}};
}

}  // namespace gyrowave::app

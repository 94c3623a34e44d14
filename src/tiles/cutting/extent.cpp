#include "gyrowave/tiles/cutting/extent.hpp"

#include "gyrowave/tiles/cutting/bins.hpp"

namespace gyrowave::tiles {
namespace {

double mean_spacing(const Box& box, std::size_t count) {
  const double area = box.x.width() * box.y.width();
  // The second is for points in a row.
  return std::max(std::sqrt(area / static_cast<double>(count)),
                  std::max(box.x.width(), box.y.width()) / static_cast<double>(count));
}

double spacing_of(const device::Sites& sites) {
  return std::sqrt(sites.lattice.area() / static_cast<double>(sites.points.size()));
}

/// Boxes that carry on, out to `far`, the parts of a polygon that reach the line r[axis] = side.
std::vector<Shape> continuations(const Shape& polygon, int axis, double side, double far,
                                 double snap) {
  const double inside = side - std::copysign(snap, far - side);
  const std::vector<Vec2> corners = polygon.outline();
  std::vector<double> crossings;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2& a = corners[i];
    const Vec2& b = corners[(i + 1) % corners.size()];
    if ((a[axis] < inside) != (b[axis] < inside))
      crossings.push_back(
          std::lerp(a[1 - axis], b[1 - axis], (side - a[axis]) / (b[axis] - a[axis])));
  }
  std::ranges::sort(crossings);
  std::vector<Shape> boxes;
  for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
    Box box;
    box[axis] = {std::min(side, far), std::max(side, far)};
    box[1 - axis] = {crossings[i], crossings[i + 1]};
    if (box[1 - axis].width() > snap) boxes.push_back(Shape::polygon(box.corners()));
  }
  return boxes;
}

/// What must lie inside the tiles. A rod gets the room that it would have in a crystal.
Box needed_box(const device::Device& device, const std::vector<Vec2>& ports, double spacing) {
  std::vector<Vec2> points = device.box.corners();
  const auto add = [&](const Vec2& centre, double reach) {
    const double half = std::max(reach + spacing / 10, spacing / 2);
    points.insert(points.end(), {centre + Vec2(half, half), centre - Vec2(half, half)});
  };
  for (const device::Rod& rod : device.rods) {
    if (rod.reach() < spacing) {
      add(rod.shape.centre, rod.reach());
    } else {
      for (const Vec2& corner :
           rod.shape.transformed(0, rod.reach() / rod.shape.reach()).bounds().corners())
        add(corner, 0);
    }
  }
  for (const Vec2& port : ports) add(port, 0);
  const double size = std::max(device.box.x.width(), device.box.y.width());
  for (const Shape& metal : device.metals) {
    // A circle is finite, unless it is so large that it stands for a wall.
    if (!metal.is_polygon() && metal.reach() <= size && metal.bounds().meets(device.box))
      add(metal.centre, metal.reach());
  }
  return Box::around(points);
}

}  // namespace

Extent extent_of(const device::Device& device, const std::vector<Vec2>& ports, double wavenumber) {
  Extent extent{device.box, device.metals};
  extent.pitch =
      std::min(mesh::kMostPhase / wavenumber, std::max(device.box.x.width(), device.box.y.width()));
  extent.spacing = extent.pitch;
  if (device.filling) {
    extent.spacing = spacing_of(*device.filling);
  } else if (device.sites.size() > 1) {
    extent.spacing = std::clamp(mean_spacing(Box::around(device.sites), device.sites.size()),
                                extent.pitch / 100, extent.pitch);
  }

  const Box needed = needed_box(device, ports, extent.spacing);
  for (const int axis : {0, 1}) {
    for (const int end : {0, 1}) {
      const auto side = end == 0 ? &Interval::low : &Interval::high;
      const double given = device.box[axis].*side;
      const double wanted = needed[axis].*side;
      if (device.sides[axis][end] != device::Boundary::kOpen ||
          std::abs(wanted - given) <= extent.snap())
        continue;
      extent.box[axis].*side = wanted;
      for (const Shape& metal : std::vector(extent.metals)) {
        for (Shape& more : continuations(metal, axis, given, 2 * wanted - given, extent.snap()))
          extent.metals.push_back(std::move(more));
      }
    }
  }
  return extent;
}

std::vector<Vec2> seeds_of(const device::Device& device, const Extent& extent) {
  constexpr double kSameSite = 1e-4;  // of the spacing, as for a core and its shell
  constexpr double kClearance =
      0.72;  // of the filling's spacing, which leaves no cell much larger than the rest
  const Box& box = extent.box;
  const Box closed = box.grown(extent.snap());
  const double filling_spacing = device.filling ? extent.spacing : extent.pitch;
  std::vector<Vec2> seeds;
  Bins bins(box, filling_spacing);
  const auto is_clear = [&](const Vec2& r, double clearance) {
    return closed.contains(r) &&
           std::ranges::none_of(bins.near(box_round(r, clearance)),
                                [&](int seed) { return (seeds[seed] - r).norm() < clearance; });
  };
  for (const Vec2& site : device.sites) {
    if (!is_clear(site, kSameSite * extent.spacing)) continue;
    bins.add(static_cast<int>(seeds.size()), box_round(site, 0));
    seeds.push_back(site);
  }

  // Without a crystal, a grid that fits the box.
  const Vec2 size(box.x.width(), box.y.width());
  const Vec2 step = size.array() / (size / extent.pitch).array().ceil();
  const device::Sites filling = device.filling.value_or(
      device::Sites{Lattice({step[0], 0}, {0, step[1]}), {Vec2(box.x.low, box.y.low) + step / 2}});
  for (const Vec2& point : filling.points) {
    std::vector<Vec2> fractions;
    for (const Vec2& corner : box.corners())
      fractions.push_back(filling.lattice.fraction(corner - point));
    const Box cells = Box::around(fractions).grown(1);
    for (Index n = std::lround(cells.y.low); n <= std::lround(cells.y.high); ++n) {
      for (Index m = std::lround(cells.x.low); m <= std::lround(cells.x.high); ++m) {
        const Vec2 r = point + filling.lattice.position(Cell{m, n});
        if (is_clear(r, kClearance * filling_spacing)) seeds.push_back(r);
      }
    }
  }
  if (seeds.empty()) seeds.emplace_back(box.x.middle(), box.y.middle());
  return seeds;
}

std::vector<std::vector<Vec2>> voronoi_cells(const std::vector<Vec2>& seeds, const Box& box) {
  const double spacing = mean_spacing(box, seeds.size());
  Bins bins(box, spacing);
  for (int i = 0; i < std::ssize(seeds); ++i) bins.add(i, box_round(seeds[i], 0));
  std::vector<std::vector<Vec2>> cells;
  cells.reserve(seeds.size());
  for (const Vec2& seed : seeds) {
    std::vector<Vec2> cell;  // from the seed
    const auto reach = [&] {
      return std::ranges::max(cell, {}, [](const Vec2& r) { return r.squaredNorm(); }).norm();
    };
    // Only seeds within twice the cell's reach can cut it.
    for (double radius = 1.5 * spacing; cell.empty() || 2 * reach() > radius / 2; radius *= 2) {
      cell = box.corners();
      for (Vec2& corner : cell) corner -= seed;
      std::vector<Vec2> others;
      for (const int other : bins.near(box_round(seed, radius)))
        others.emplace_back(seeds[other] - seed);
      std::ranges::sort(others, {}, [](const Vec2& r) { return r.squaredNorm(); });
      for (const Vec2& other : others) {
        if (other.norm() > 2 * reach()) break;
        if (other.norm() > 0) cell = device::clipped(cell, other, other.squaredNorm() / 2);
      }
    }
    for (Vec2& corner : cell) corner += seed;
    cells.push_back(std::move(cell));
  }
  return cells;
}

}  // namespace gyrowave::tiles

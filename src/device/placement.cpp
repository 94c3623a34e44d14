#include "gyrowave/device/placement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::device {
namespace {

/// Finds the points within a box, by a binary search along x.
class PointsByX {
 public:
  explicit PointsByX(std::vector<Vec2> points)
      : points_(std::move(points)), order_(points_.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    std::ranges::sort(order_, {}, [&](std::size_t i) { return points_[i][0]; });
  }

  /// The indices of the points that lie in the box, or within rounding of it.
  std::vector<std::size_t> near(const Box& box) const {
    const Box wider = box.grown(kOnOutline);
    std::vector<std::size_t> found;
    for (auto at = std::ranges::lower_bound(order_, wider.x.low, {},
                                            [&](std::size_t i) { return points_[i][0]; });
         at != order_.end() && points_[*at][0] <= wider.x.high; ++at) {
      if (wider.y.contains(points_[*at][1])) found.push_back(*at);
    }
    return found;
  }

 private:
  std::vector<Vec2> points_;
  std::vector<std::size_t> order_;
};

/// A region's crystal as it lies in the device: turned, scaled and moved to its origin.
struct PlacedCrystal {
  Lattice lattice;
  std::vector<Rod> rods;
};

/// Where a region has a rod, before any disorder.
struct LatticeSite {
  Vec2 centre;
  Cell cell;
  std::size_t region = 0;
  std::size_t rod = 0;    // its number in the cell
  bool replaced = false;  // by a later region
  bool vacant = false;
};

std::string region_key(std::size_t region) { return fmt::format("device.region[{}]", region); }

bool is_in_region(const Vec2& r, const Region& region) {
  return distance_to_polygon(r, region.outline) <= kOnOutline;
}

PlacedCrystal placed_crystal(const Region& region) {
  const Mat2 map = region.scale * rotation(region.angle);
  const Mat2 vectors = map * region.lattice.vectors();
  PlacedCrystal placed{{vectors.col(0), vectors.col(1)}, region.rods};
  for (Rod& rod : placed.rods) {
    rod.shape = rod.shape.transformed(region.angle, region.scale);
    rod.shape.centre = region.origin + map * rod.shape.centre;
  }
  return placed;
}

/// The box around the part of a region that lies in the device, if there is such a part.
std::optional<Box> bounds_in_device(const Region& region, const Box& device) {
  const Box limit = device.grown(kOnOutline);
  Box box = Box::around(region.outline).grown(kOnOutline);
  if (!box.meets(limit)) return std::nullopt;
  for (const int axis : {0, 1})
    box[axis] = {std::max(box[axis].low, limit[axis].low),
                 std::min(box[axis].high, limit[axis].high)};
  return box;
}

/// Counts the rods in the regions' bounding boxes from their areas, before any is listed.
void refuse_too_many_rods(const Plan& plan, const std::vector<PlacedCrystal>& crystals) {
  constexpr double kMostCorners = 5e7;  // of polygonal rods, which then take 0.8 GB
  double rods = 0;
  double corners = 0;
  for (std::size_t i = 0; i < crystals.size(); ++i) {
    const std::optional<Box> box = bounds_in_device(plan.regions[i], plan.box);
    if (!box) continue;
    const Lattice& lattice = crystals[i].lattice;
    // The second term counts the cells along a box that is thinner than a cell.
    const double cells = box->x.width() * box->y.width() / lattice.area() +
                         std::hypot(box->x.width(), box->y.width()) /
                             std::min(lattice.spacing(0), lattice.spacing(1));
    for (const Rod& rod : crystals[i].rods) {
      rods += cells;
      corners += cells * static_cast<double>(rod.shape.corners.size());
    }
    if (rods <= kMostRods && corners <= kMostCorners) continue;
    throw InputError(
        region_key(i),
        rods <= kMostRods
            ? fmt::format("with it the rods would have about {:.2g} corners, and the limit is {:g}",
                          corners, kMostCorners)
            : fmt::format("with it the device would have about {:.2g} rods, and the limit is {:g}; "
                          "lengths are in lattice constants",
                          rods, kMostRods));
  }
}

/// Calls visit(cell, point) for each point = start + lattice.position(cell) in the box, row by row.
template <class Visit>
void visit_lattice_points(const Lattice& lattice, const Vec2& start, const Box& box, Visit visit) {
  constexpr double kUnbounded = std::numeric_limits<double>::infinity();
  std::vector<Vec2> fractions = box.corners();
  for (Vec2& corner : fractions) corner = lattice.fraction(corner - start);
  const Interval rows = Box::around(fractions).y;
  const Vec2 step = lattice.vectors().col(0);
  for (Index n = std::lround(rows.low); n <= std::lround(rows.high); ++n) {
    const Vec2 first = start + lattice.position(Cell{0, n});
    const Interval columns = clipped_to_box({-kUnbounded, kUnbounded}, first, step, box);
    if (columns.width() < 0) continue;
    for (Index m = std::lround(columns.low); m <= std::lround(columns.high); ++m) {
      const Vec2 point = start + lattice.position(Cell{m, n});
      if (box.contains(point)) visit(Cell{m, n}, point);
    }
  }
}

/// The sites of all the regions. Those of one rod of a cell come together, so that of two rods that
/// overlap the later one counts, in whichever cells they are.
std::vector<LatticeSite> list_sites(const Plan& plan, const std::vector<PlacedCrystal>& crystals) {
  std::vector<LatticeSite> sites;
  for (std::size_t i = 0; i < crystals.size(); ++i) {
    const Region& region = plan.regions[i];
    const std::optional<Box> box = bounds_in_device(region, plan.box);
    if (!box) throw InputError(region_key(i), "it is empty: it lies outside the device");
    const std::size_t before = sites.size();
    for (std::size_t rod = 0; rod < region.rods.size(); ++rod) {
      visit_lattice_points(crystals[i].lattice, crystals[i].rods[rod].shape.centre, *box,
                           [&](Cell cell, const Vec2& point) {
                             if (is_in_region(point, region))
                               sites.push_back({point, cell, i, rod});
                           });
    }
    if (sites.size() == before && !region.rods.empty())
      throw InputError(
          region_key(i),
          "it is empty: no rod of its crystal is centred both in it and in the device");
  }
  return sites;
}

void replace_earlier_regions(const Plan& plan, const PointsByX& index,
                             std::vector<LatticeSite>& sites) {
  for (std::size_t i = 0; i < plan.regions.size(); ++i) {
    const Region& region = plan.regions[i];
    bool replaces = false;
    for (const std::size_t found : index.near(Box::around(region.outline))) {
      LatticeSite& site = sites[found];
      if (site.region < i && !site.replaced && is_in_region(site.centre, region))
        replaces = site.replaced = true;
    }
    if (region.rods.empty() && !replaces)
      throw InputError(region_key(i),
                       "it is empty: its crystal has no rods, and it removes none of an earlier "
                       "region");
  }
}

[[noreturn]] void refuse_vacancy(std::size_t number, const Vec2& at,
                                 const std::vector<LatticeSite>& sites) {
  std::string cause = fmt::format("no rod of a region is at ({:g}, {:g})", at[0], at[1]);
  const auto nearest = std::ranges::min_element(sites, {}, [&](const LatticeSite& site) {
    return std::pair(site.replaced, (site.centre - at).norm());
  });
  if (nearest != sites.end() && !nearest->replaced)
    cause +=
        fmt::format("; the nearest is at ({:g}, {:g})", nearest->centre[0], nearest->centre[1]);
  throw InputError(fmt::format("device.vacancy[{}].at", number), cause);
}

/// Rods with the same centre, such as a core and its shell, are removed together.
void mark_vacancies(const Plan& plan, const std::vector<PlacedCrystal>& crystals,
                    const PointsByX& index, std::vector<LatticeSite>& sites) {
  double largest_reach = 0;
  for (const PlacedCrystal& crystal : crystals) {
    for (const Rod& rod : crystal.rods) largest_reach = std::max(largest_reach, rod.shape.reach());
  }
  for (std::size_t number = 0; number < plan.vacancies.size(); ++number) {
    const Vec2& at = plan.vacancies[number];
    const auto distance = [&](std::size_t i) { return (sites[i].centre - at).norm(); };
    std::vector<std::size_t> found = index.near(Box::around({at}).grown(largest_reach));
    std::erase_if(found, [&](std::size_t i) {
      return sites[i].replaced ||
             distance(i) > crystals[sites[i].region].rods[sites[i].rod].shape.reach() + kOnOutline;
    });
    if (found.empty()) refuse_vacancy(number, at, sites);
    const Vec2 centre = sites[std::ranges::min(found, {}, distance)].centre;
    for (const std::size_t i : index.near(Box::around({centre}))) sites[i].vacant = true;
  }
}

/// The rod of a site after the disorder, unless it is missing.
std::optional<Rod> disordered_rod(Rod rod, const LatticeSite& site, const Disorder& disorder) {
  enum Draw : Index { kMissing, kDistance, kDirection, kSize, kTurn };
  const auto uniform = [&](Draw draw) {
    return hashed_uniform(
        {disorder.seed, site.cell.m, site.cell.n, static_cast<Index>(site.rod), draw});
  };
  if (uniform(kMissing) < disorder.missing) return std::nullopt;
  if (disorder.turn > 0 || disorder.resize > 0)
    rod.shape = rod.shape.transformed(disorder.turn * (2 * uniform(kTurn) - 1),
                                      1 + disorder.resize * (2 * uniform(kSize) - 1));
  const Complex shift =
      disorder.displacement * std::sqrt(uniform(kDistance)) * phase(kTwoPi * uniform(kDirection));
  rod.shape.centre = site.centre + Vec2(shift.real(), shift.imag());
  return rod;
}

/// For each rod, whether it is centred outside the box, or in or on metal.
std::vector<bool> rods_left_out(const Device& device) {
  std::vector<Vec2> centres;
  std::vector<bool> left_out;
  centres.reserve(device.rods.size());
  left_out.reserve(device.rods.size());
  const Box box = device.box.grown(kOnOutline);
  for (const Rod& rod : device.rods) {
    centres.push_back(rod.shape.centre);
    left_out.push_back(!box.contains(rod.shape.centre));
  }
  if (device.metals.empty()) return left_out;
  const PointsByX index(centres);
  for (const Shape& metal : device.metals) {
    for (const std::size_t i : index.near(metal.bounds()))
      left_out[i] = left_out[i] || metal.distance(centres[i]) <= kOnOutline;
  }
  return left_out;
}

/// Removes the items that are marked, and keeps the order of the others.
template <class T>
void erase_marked(std::vector<T>& items, const std::vector<bool>& marked) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (!marked[i]) std::swap(items[kept++], items[i]);
  }
  items.resize(kept);
}

/// Keeps the first of the points that round to the same multiple of kOnOutline.
void erase_repeated_points(std::vector<Vec2>& points) {
  std::vector<std::pair<Cell, std::size_t>> rounded;
  rounded.reserve(points.size());
  for (const Vec2& point : points)
    rounded.emplace_back(Cell::nearest(point / kOnOutline), rounded.size());
  std::ranges::sort(rounded);
  std::vector<bool> repeated(points.size());
  for (std::size_t i = 1; i < rounded.size(); ++i)
    repeated[rounded[i].second] = rounded[i].first == rounded[i - 1].first;
  erase_marked(points, repeated);
}

/// The lattice with the most sites. Regions that have the same points in the same lattice count
/// together.
std::optional<Sites> commonest_lattice(const std::vector<PlacedCrystal>& crystals,
                                       const std::vector<LatticeSite>& sites) {
  std::vector<Index> counts(crystals.size());
  for (const LatticeSite& site : sites) counts[site.region] += site.replaced ? 0 : 1;
  std::map<std::vector<double>, Index> totals;
  Index most = 0;
  std::optional<Sites> commonest;
  for (std::size_t i = 0; i < crystals.size(); ++i) {
    const Mat2& vectors = crystals[i].lattice.vectors();
    std::vector<double> identity(vectors.data(), vectors.data() + vectors.size());
    Sites candidate{crystals[i].lattice, {}};
    for (const Rod& rod : crystals[i].rods) {
      candidate.points.push_back(rod.shape.centre);
      identity.insert(identity.end(), {rod.shape.centre[0], rod.shape.centre[1]});
    }
    const Index total = totals[identity] += counts[i];
    if (total <= most) continue;
    most = total;
    commonest = std::move(candidate);
  }
  if (commonest) erase_repeated_points(commonest->points);
  return commonest;
}

std::vector<Vec2> centres_of_sites(const std::vector<LatticeSite>& sites) {
  std::vector<Vec2> centres;
  centres.reserve(sites.size());
  for (const LatticeSite& site : sites) centres.push_back(site.centre);
  return centres;
}

}  // namespace

Device place(const Plan& plan, Reporter& reporter) {
  std::vector<PlacedCrystal> crystals;
  crystals.reserve(plan.regions.size());
  for (const Region& region : plan.regions) crystals.push_back(placed_crystal(region));
  refuse_too_many_rods(plan, crystals);

  std::vector<LatticeSite> sites = list_sites(plan, crystals);
  const PointsByX index(centres_of_sites(sites));
  replace_earlier_regions(plan, index, sites);
  mark_vacancies(plan, crystals, index, sites);

  Device device{plan.box, plan.sides, plan.absorber, plan.background, {}, plan.metals};
  device.filling = commonest_lattice(crystals, sites);
  device.rods.reserve(sites.size() + plan.rods.size());
  device.sites.reserve(sites.size() + plan.rods.size());
  std::vector<std::size_t> region_of_rod;
  for (const LatticeSite& site : sites) {
    if (site.replaced) continue;
    device.sites.push_back(site.centre);
    std::optional<Rod> rod = disordered_rod(crystals[site.region].rods[site.rod], site,
                                            plan.regions[site.region].disorder);
    if (site.vacant || !rod) continue;
    device.rods.push_back(std::move(*rod));
    region_of_rod.push_back(site.region);
  }
  device.rods.insert(device.rods.end(), plan.rods.begin(), plan.rods.end());

  const std::vector<bool> left_out = rods_left_out(device);
  std::vector<bool> has_rods(plan.regions.size());
  for (std::size_t i = 0; i < device.rods.size(); ++i) {
    if (left_out[i]) continue;
    if (i < region_of_rod.size()) {
      has_rods[region_of_rod[i]] = true;
    } else {
      device.sites.push_back(device.rods[i].shape.centre);
    }
  }
  erase_marked(device.rods, left_out);
  erase_repeated_points(device.sites);

  for (std::size_t i = 0; i < plan.regions.size(); ++i) {
    if (has_rods[i] || plan.regions[i].rods.empty()) continue;
    reporter.warn(region_key(i) +
                  ": none of its rods is left; they are replaced by later regions, centred in "
                  "metal, or missing");
  }
  return device;
}

Interval clipped_to_box(Interval range, const Vec2& start, const Vec2& step, const Box& box) {
  for (const int axis : {0, 1}) {
    if (step[axis] == 0) continue;
    const double one = (box[axis].low - start[axis]) / step[axis];
    const double other = (box[axis].high - start[axis]) / step[axis];
    range = {std::max(range.low, std::min(one, other)), std::min(range.high, std::max(one, other))};
  }
  return range;
}

std::vector<Vec2> simple_polygon(const std::vector<Vec2>& corners, const std::string& key) {
  constexpr std::size_t kMostCorners = 5000;  // the search for a crossing tries each pair of sides
  const auto coincide = [](const Vec2& a, const Vec2& b) { return (a - b).norm() <= kOnOutline; };
  std::vector<Vec2> kept = corners;
  kept.erase(std::unique(kept.begin(), kept.end(), coincide), kept.end());
  while (kept.size() > 1 && coincide(kept.front(), kept.back())) kept.pop_back();
  if (kept.size() < 3) throw InputError(key, "it needs three or more different corners");
  if (kept.size() > kMostCorners)
    throw InputError(key, fmt::format("it may have {} corners at most", kMostCorners));

  // The signed area cannot tell a flat polygon from a figure of eight, whose two loops may cancel.
  const Vec2 first = kept.front();
  const Vec2 farthest =
      std::ranges::max(kept, {}, [&](const Vec2& r) { return (r - first).squaredNorm(); });
  const Vec2 along = (farthest - first).normalized();
  if (std::ranges::all_of(
          kept, [&](const Vec2& r) { return std::abs(cross(along, r - first)) <= kOnOutline; }))
    throw InputError(key, "it has no area: its corners lie on one line");
  if (crosses_itself(kept))
    throw InputError(key, "it crosses itself, or touches itself; list the corners in their order");
  return kept;
}

}  // namespace gyrowave::device

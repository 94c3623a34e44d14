#include "gyrowave/wannier/shells.hpp"

#include <algorithm>
#include <optional>

namespace gyrowave::wannier {

namespace {

/// The centre of the circle through 0, p and q; empty if they lie on a line.
std::optional<Vec2> circumcentre(const Vec2& p, const Vec2& q) {
  const double twice_area = p[0] * q[1] - p[1] * q[0];
  if (std::abs(twice_area) < 1e-6) return std::nullopt;
  return (p.squaredNorm() * Vec2(q[1], -q[0]) - q.squaredNorm() * Vec2(p[1], -p[0])) /
         (2 * twice_area);
}

/// The corners of the rods' Voronoi cells, and the middles of the Delaunay edges.
std::pair<std::vector<Vec2>, std::vector<Vec2>> voids_and_bonds(const crystal::Crystal& crystal) {
  std::vector<Vec2> voids;
  std::vector<Vec2> bonds;
  const double range = 1.01 * crystal.lattice.vectors().colwise().norm().sum();
  for (const crystal::Rod& rod : crystal.rods) {
    std::vector<Vec2> others;  // relative to the rod
    for (const crystal::Rod& other : crystal.rods) {
      for (const Cell cell : crystal.lattice.cells_near(rod.centre - other.centre, range)) {
        others.emplace_back(other.centre + crystal.lattice.position(cell) - rod.centre);
      }
    }
    for (std::size_t i = 0; i < others.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const std::optional<Vec2> centre = circumcentre(others[i], others[j]);
        if (!centre || centre->norm() > range / 2) continue;
        const auto inside = [&](const Vec2& r) {
          return (r - *centre).norm() < centre->norm() - 1e-4;
        };
        if (std::ranges::any_of(others, inside)) continue;
        voids.emplace_back(rod.centre + *centre);
        for (const std::size_t end : {i, j}) bonds.emplace_back(rod.centre + others[end] / 2);
      }
    }
  }
  return {voids, bonds};
}

/// The typical distance between rods, which sets the widths of the Gaussians.
double rod_spacing(const crystal::Crystal& crystal) {
  return std::sqrt(crystal.lattice.area() / static_cast<double>(crystal.rods.size()));
}

/// The image of a point whose fractions, counted from the middle of the rods, lie in [−½, ½).
Vec2 in_home_cell(const crystal::Crystal& crystal, const Vec2& r) {
  Vec2 middle = Vec2::Zero();
  for (const crystal::Rod& rod : crystal.rods) middle += rod.centre / crystal.rods.size();
  const Vec2 cell = (crystal.lattice.fraction(r - middle).array() + 0.5 + 1e-4).floor();
  return r - crystal.lattice.position(cell);
}

/// The sites that the group makes of one, each with an operation that leads there. Those among
/// the `known` sites keep their cells and their order.
std::vector<std::pair<Vec2, crystal::Operation>> orbit_of(const crystal::Crystal& crystal,
                                                          const crystal::SpaceGroup& group,
                                                          const Vec2& centre,
                                                          const std::vector<Site>& known) {
  std::vector<Vec2> places;
  places.reserve(known.size() + group.size());
  for (const Site& site : known) places.push_back(site.centre);
  for (const crystal::Operation& g : group) places.push_back(in_home_cell(crystal, g(centre)));
  std::vector<std::pair<Vec2, crystal::Operation>> orbit;
  for (const Vec2& place : places) {
    const auto is_here = [&](const Vec2& r) {
      return crystal::cell_between(crystal.lattice, r, place).has_value();
    };
    const auto way = std::ranges::find_if(group, [&](const auto& g) { return is_here(g(centre)); });
    if (way != group.end() &&
        std::ranges::none_of(orbit, [&](const auto& site) { return is_here(site.first); }))
      orbit.emplace_back(place, *way);
  }
  return orbit;
}

/// The angles of a site's orbitals of one l, in sets that its own symmetries do not mix.
std::vector<std::vector<double>> orientations(const Lattice& lattice,
                                              const crystal::SpaceGroup& group, const Vec2& centre,
                                              int l) {
  // Angles count from a₁, and the p orbitals lie along the diagonals, as in the paper.
  const double a1 = std::atan2(lattice.vectors()(1, 0), lattice.vectors()(0, 0));
  if (l == 0) return {{a1}};
  crystal::SpaceGroup own = group;
  std::erase_if(own,
                [&](const auto& g) { return !crystal::cell_between(lattice, centre, g(centre)); });
  std::vector<double> angles{a1 + kPi / 4};
  for (const crystal::Operation& g : own) {
    if (g.reflects()) angles.push_back(g.moved_angle(0) / 2);  // along the mirror line
  }
  const double to_partner = -kPi / 2 / l;
  for (const double angle : angles) {
    const auto only_changes_sign = [&](const crystal::Operation& g) {
      return std::abs(std::sin(l * (g.moved_angle(angle) - angle))) < 1e-10;
    };
    if (std::ranges::all_of(own, only_changes_sign)) return {{angle}, {angle + to_partner}};
  }
  return {{angles.front(), angles.front() + to_partner}};
}

}  // namespace

std::vector<Site> geometric_sites(const crystal::Crystal& crystal) {
  const Lattice& lattice = crystal.lattice;
  const double spacing = rod_spacing(crystal);
  std::vector<Site> sites;
  const auto add = [&](const Site& site) {
    const auto is_there = [&](const Site& other) {
      return crystal::cell_between(lattice, other.centre, site.centre).has_value();
    };
    if (std::ranges::none_of(sites, is_there)) sites.push_back(site);
  };
  for (const crystal::Rod& rod : crystal.rods)
    add({rod.centre, 2, std::max(0.15 * spacing, 0.8 * rod.radius)});
  auto [voids, bonds] = voids_and_bonds(crystal);
  for (auto [points, highest_l] : {std::pair{voids, 1}, std::pair{bonds, 0}}) {
    for (Vec2& r : points) r = in_home_cell(crystal, r);
    std::ranges::stable_sort(
        points, {}, [&](const Vec2& r) { return Cell::nearest(1e3 * lattice.fraction(r)); });
    for (const Vec2& r : points) add({r, highest_l, 0.22 * spacing});
  }
  return sites;
}

std::vector<Shell> shells_on(const crystal::Crystal& crystal, const crystal::SpaceGroup& group,
                             const std::vector<Site>& sites) {
  // One site of each set that the group relates stands for the others.
  std::vector<Site> seeds;
  for (const Site& site : sites) {
    const auto is_related = [&](const Site& seed) {
      return seed.width == site.width && std::ranges::any_of(group, [&](const auto& g) {
               return crystal::cell_between(crystal.lattice, g(seed.centre), site.centre)
                   .has_value();
             });
    };
    if (std::ranges::none_of(seeds, is_related)) seeds.push_back(site);
  }

  std::vector<Shell> shells;
  for (int l = 0; l <= std::ranges::max(sites, {}, &Site::highest_l).highest_l; ++l) {
    for (const Site& seed : seeds) {
      if (l > seed.highest_l) continue;
      const auto orbit = orbit_of(crystal, group, seed.centre, sites);
      for (const auto& angles : orientations(crystal.lattice, group, seed.centre, l)) {
        Shell& shell = shells.emplace_back();
        for (const double angle : angles) {
          // A pair spans every orientation, so it can point the same way on every site.
          for (const auto& [centre, g] : orbit)
            shell.push_back({centre, l, l == 0 || angles.size() == 2 ? angle : g.moved_angle(angle),
                             seed.width});
        }
      }
    }
  }
  return shells;
}

std::vector<Shell> candidate_shells(const crystal::Crystal& crystal) {
  return shells_on(crystal, crystal::space_group(crystal), geometric_sites(crystal));
}

}  // namespace gyrowave::wannier

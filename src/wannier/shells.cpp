#include "gyrowave/wannier/shells.hpp"

#include <algorithm>
#include <optional>

namespace gyrowave::wannier {

namespace {

/// The centre of the circle through 0, p and q; empty if they lie on a line.
std::optional<Vec2> circumcentre(const Vec2& p, const Vec2& q) {
  constexpr double kCollinear = 1e-6;  // twice the area of a triangle that counts as flat, in a²
  const double twice_area = p[0] * q[1] - p[1] * q[0];
  if (std::abs(twice_area) < kCollinear) return std::nullopt;
  return (p.squaredNorm() * Vec2(q[1], -q[0]) - q.squaredNorm() * Vec2(p[1], -p[0])) /
         (2 * twice_area);
}

/// The voids are the centres of the circles through three rods that have no rod inside: the corners
/// of the rods' Voronoi cells. The bonds are the midpoints between rods on such a circle. Both
/// lists have repeats.
std::pair<std::vector<Vec2>, std::vector<Vec2>> voids_and_bonds(const crystal::Crystal& crystal) {
  // No such circle has a diameter above |a₁| + |a₂|; the factor is a safe margin.
  constexpr double kRangeMargin = 1.01;
  // A rod this near to a circle lies on it. Positions need be right to four digits only.
  constexpr double kOnCircle = 1e-4;
  std::vector<Vec2> voids;
  std::vector<Vec2> bonds;
  const double range = kRangeMargin * crystal.lattice.vectors().colwise().norm().sum();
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
          return (r - *centre).norm() < centre->norm() - kOnCircle;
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

/// Translates a point into the cell around the rods' mean position, so that its lattice coordinates
/// relative to that position lie in [−½, ½).
Vec2 in_home_cell(const crystal::Crystal& crystal, const Vec2& r) {
  // A point on the cell's boundary goes to −½, even if it is right to four digits only.
  constexpr double kOnBoundary = 1e-4;
  Vec2 middle = Vec2::Zero();
  for (const crystal::Rod& rod : crystal.rods) middle += rod.centre / crystal.rods.size();
  const Vec2 cell = (crystal.lattice.fraction(r - middle).array() + 0.5 + kOnBoundary).floor();
  return r - crystal.lattice.position(cell);
}

/// The distinct images of `centre` under the group, each with an operation that takes `centre`
/// there. An image that is among the `known` sites keeps that site's cell and order.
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

/// The values of Trial::angle for the orbitals of angular momentum l on a site, grouped into the
/// sets that the site's own symmetries mix. For l > 0 there are two orbitals. They form two sets if
/// they can be turned so that each symmetry at most changes their signs, and one set otherwise.
std::vector<std::vector<double>> orientations(const Lattice& lattice,
                                              const crystal::SpaceGroup& group, const Vec2& centre,
                                              int l) {
  constexpr double kZeroSine = 1e-10;  // a margin for rounding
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
      return std::abs(std::sin(l * (g.moved_angle(angle) - angle))) < kZeroSine;
    };
    if (std::ranges::all_of(own, only_changes_sign)) return {{angle}, {angle + to_partner}};
  }
  return {{angles.front(), angles.front() + to_partner}};
}

}  // namespace

std::vector<Site> geometric_sites(const crystal::Crystal& crystal) {
  // The Gaussians' widths are only a first guess, which the minimisation of the spread improves. On
  // a rod the width follows the radius, but has a floor, since a field spreads beyond a thin rod.
  constexpr double kWidthPerRadius = 0.8;
  constexpr double kLeastRodWidth = 0.15;     // of the distance between rods
  constexpr double kWidthBetweenRods = 0.22;  // likewise, for voids and bonds
  // Sites are sorted by their lattice coordinates to three decimals, so that noise does not decide.
  constexpr double kSortScale = 1e3;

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
    add({rod.centre, 2, std::max(kLeastRodWidth * spacing, kWidthPerRadius * rod.radius)});
  auto [voids, bonds] = voids_and_bonds(crystal);
  for (auto [points, highest_l] : {std::pair{voids, 1}, std::pair{bonds, 0}}) {
    for (Vec2& r : points) r = in_home_cell(crystal, r);
    std::ranges::stable_sort(
        points, {}, [&](const Vec2& r) { return Cell::nearest(kSortScale * lattice.fraction(r)); });
    for (const Vec2& r : points) add({r, highest_l, kWidthBetweenRods * spacing});
  }
  return sites;
}

std::vector<Shell> shells_on(const crystal::Crystal& crystal, const crystal::SpaceGroup& group,
                             const std::vector<Site>& sites) {
  // Keep one site of each set that the group relates; orbit_of gives the others back.
  std::vector<Site> representatives;
  for (const Site& site : sites) {
    const auto is_related = [&](const Site& representative) {
      return representative.width == site.width && std::ranges::any_of(group, [&](const auto& g) {
               return crystal::cell_between(crystal.lattice, g(representative.centre), site.centre)
                   .has_value();
             });
    };
    if (std::ranges::none_of(representatives, is_related)) representatives.push_back(site);
  }

  std::vector<Shell> shells;
  for (int l = 0; l <= std::ranges::max(sites, {}, &Site::highest_l).highest_l; ++l) {
    for (const Site& representative : representatives) {
      if (l > representative.highest_l) continue;
      const auto orbit = orbit_of(crystal, group, representative.centre, sites);
      for (const auto& angles : orientations(crystal.lattice, group, representative.centre, l)) {
        Shell& shell = shells.emplace_back();
        for (const double angle : angles) {
          // A pair such as px, py spans every orientation, so it can point the same way on every
          // site. A single orbital has to turn with the operation that leads to its site.
          for (const auto& [centre, g] : orbit)
            shell.push_back({centre, l, l == 0 || angles.size() == 2 ? angle : g.moved_angle(angle),
                             representative.width});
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

#include "gyrowave/evolve/lattice/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::evolve {

namespace {

/// An orbital whose centre is within this distance of a rod's, in a, is removed with that rod. It
/// allows for an orbital that is a little off centre.
constexpr double kOnRod = 0.15;

}  // namespace

Layout::Layout(model::LatticeModel model, const Settings& settings)
    : model_(std::move(model)),
      defects_(settings.defects),
      half_width_(settings.half_width),
      periodic_(settings.periodic),
      damping_(settings.damping),
      disorder_(settings.disorder),
      rods_(model_.orbitals()),
      columns_(model::cut_extent(model_, 0, settings.half_length, {})),
      rows_(model::cut_extent(model_, 1, settings.half_width, settings.cut)) {
  if (periodic_) {
    columns_.cells = {-settings.half_length, settings.half_length + 1};
    columns_.kept.assign(model_.orbitals(), columns_.cells);
  }
  for (Index p = 0; p < model_.orbitals(); ++p) {
    for (Index rod = 0; rod < std::ssize(model_.rods); ++rod) {
      const Vec2 apart = model_.lattice.fraction(model_.centres[p] - model_.rods[rod]);
      if (model_.lattice.position(Vec2(apart - Cell::nearest(apart).vec())).norm() < kOnRod)
        rods_[p] = {Cell::nearest(apart), rod};
    }
  }
}

Cell Layout::home(Cell cell) const {
  const Range all = columns_.cells;
  return periodic_ ? Cell{all.begin + wrap(cell.m - all.begin, all.size()), cell.n} : cell;
}

double Layout::stiffness(Site site) const {
  if (disorder_.strength == 0) return 1;
  return std::pow(
      1 + disorder_.strength *
              (2 * hashed_uniform({disorder_.seed, 0, site.cell.m, site.cell.n, site.orbital}) - 1),
      2);
}

bool Layout::is_within_walls(Site site) const {
  return columns_.kept[site.orbital].contains(site.cell.m) &&
         rows_.kept[site.orbital].contains(site.cell.n);
}

bool Layout::is_missing(Site site) const {
  const std::optional<Site>& rod = rods_[site.orbital];
  if (!rod || disorder_.missing == 0) return false;
  const Cell cell = home(site.cell + rod->cell);
  return hashed_uniform({disorder_.seed, 1, cell.m, cell.n, rod->orbital}) < disorder_.missing;
}

bool Layout::is_free(Site site) const {
  const Vec2 r = model_.position(site.cell, site.orbital);
  return is_within_walls(site) && !is_missing(site) &&
         std::ranges::none_of(defects_, [&](const Defect& defect) { return defect.contains(r); });
}

std::vector<Site> Layout::sites_at(const Vec2& point, const std::string& key) const {
  // Both are in a. The first lets a user type an orbital's centre to two decimals. The second is
  // how far to look for an orbital that the error message can suggest.
  constexpr double kTolerance = 0.02;
  constexpr double kSearchRadius = 3;
  std::vector<Site> sites;
  std::optional<Vec2> nearest;
  for (Index p = 0; p < model_.orbitals(); ++p) {
    for (const Cell cell : model_.lattice.cells_near(point - model_.centres[p], kSearchRadius)) {
      if (!is_free({home(cell), p})) continue;
      const Vec2 r = model_.position(cell, p);
      if ((r - point).norm() < kTolerance) sites.push_back({home(cell), p});
      if (!nearest || (r - point).norm() < (*nearest - point).norm()) nearest = r;
    }
  }
  if (!sites.empty()) return sites;
  std::string cause = fmt::format("no free orbital is centred at ({:g}, {:g})", point[0], point[1]);
  if (nearest)
    cause += fmt::format("; the nearest is at ({:.4f}, {:.4f})", (*nearest)[0], (*nearest)[1]);
  throw InputError(key, cause);
}

}  // namespace gyrowave::evolve

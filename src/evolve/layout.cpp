#include "gyrowave/evolve/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

Layout::Layout(model::LatticeModel model, const Settings& settings)
    : model_(std::move(model)),
      defects_(settings.defects),
      columns_(model::cut_extent(model_, 0, settings.half_length, {})),
      rows_(model::cut_extent(model_, 1, settings.half_width, settings.cut)) {}

bool Layout::is_free(Site site) const {
  const Vec2 r = model_.position(site.cell, site.orbital);
  return columns_.kept[site.orbital].contains(site.cell.m) &&
         rows_.kept[site.orbital].contains(site.cell.n) &&
         std::ranges::none_of(defects_, [&](const Defect& defect) { return defect.contains(r); });
}

std::vector<Site> Layout::sites_at(const Vec2& point, const std::string& key) const {
  constexpr double kTolerance = 0.02;
  std::vector<Site> sites;
  std::optional<Vec2> nearest;
  for (Index p = 0; p < model_.orbitals(); ++p) {
    for (const Cell cell : model_.lattice.cells_near(point - model_.centres[p], 3)) {
      if (!is_free({cell, p})) continue;
      const Vec2 r = model_.position(cell, p);
      if ((r - point).norm() < kTolerance) sites.push_back({cell, p});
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

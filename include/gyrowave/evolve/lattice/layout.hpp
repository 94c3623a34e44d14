// Which orbitals of the lattice take part in an evolution. It is the same on every rank.
#pragma once

#include "gyrowave/evolve/grid/field.hpp"
#include "gyrowave/evolve/settings.hpp"

namespace gyrowave::evolve {

class Layout {
 public:
  Layout(model::LatticeModel model, const Settings& settings);

  const model::LatticeModel& model() const { return model_; }
  /// The cells that hold every orbital within the walls.
  Rectangle cells() const { return {columns_.cells, rows_.cells}; }
  /// The hoppings in the equations of a row, and the rows in which a metal wall changes them.
  model::Hoppings hoppings_from(Index row) const {
    return model::hoppings_from(model_, row, half_width_);
  }
  std::set<Index> scaled_rows() const { return model::scaled_rows(model_, half_width_); }
  bool periodic() const { return periodic_; }
  /// The cell of the domain that this one is an image of, if the ends are periodic.
  Cell home(Cell cell) const;
  const Damping& damping() const { return damping_; }
  const Disorder& disorder() const { return disorder_; }
  /// One over a site's mass: the square of the factor that disorder puts on its frequency.
  double stiffness(Site site) const;

  bool is_within_walls(Site site) const;
  /// Whether an orbital is centred on a rod, and whether disorder has removed a site's rod.
  bool is_on_rod(Index orbital) const { return rods_[orbital].has_value(); }
  bool is_missing(Site site) const;
  /// Whether a site is within the walls, outside every defect, and on no missing rod.
  bool is_free(Site site) const;
  /// The free sites centred at a point. Throws InputError for `key` if there are none.
  std::vector<Site> sites_at(const Vec2& point, const std::string& key) const;

 private:
  model::LatticeModel model_;
  std::vector<Defect> defects_;
  Index half_width_;
  bool periodic_;
  Damping damping_;
  Disorder disorder_;
  std::vector<std::optional<Site>> rods_;  // the rod that each orbital of the home cell is on

  model::Extent columns_;
  model::Extent rows_;
};

}  // namespace gyrowave::evolve

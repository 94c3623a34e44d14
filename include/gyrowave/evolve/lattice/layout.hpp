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
  /// The hoppings in the equations of a row, including the changes that a metal wall makes.
  model::Hoppings hoppings_from(Index row) const {
    return model::hoppings_from(model_, row, half_width_);
  }
  /// The rows that have such changes.
  std::set<Index> scaled_rows() const { return model::scaled_rows(model_, half_width_); }
  bool periodic() const { return periodic_; }
  /// With periodic ends, the cell of the domain of which this one is an image. Otherwise the cell
  /// itself.
  Cell home(Cell cell) const;
  const Damping& damping() const { return damping_; }
  const Disorder& disorder() const { return disorder_; }
  /// s² of docs/conventions.md (7), where disorder multiplies the site's frequency by s. It acts as
  /// one over the site's mass.
  double stiffness(Site site) const;

  bool is_within_walls(Site site) const;
  /// Whether an orbital is centred on a rod.
  bool is_on_rod(Index orbital) const { return rods_[orbital].has_value(); }
  /// Whether disorder has removed the rod on which a site is centred.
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
  // For each orbital of cell 0, the cell and the index of the rod that it is centred on, if any.
  std::vector<std::optional<Site>> rods_;

  model::Extent columns_;
  model::Extent rows_;
};

}  // namespace gyrowave::evolve

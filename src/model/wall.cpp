#include "gyrowave/model/wall.hpp"

#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

Interval outermost_rods(const Lattice& lattice, const std::vector<Vec2>& rods, int axis) {
  RealVector along(std::ssize(rods));
  for (Index i = 0; i < along.size(); ++i) along[i] = lattice.fraction(rods[i])[axis];
  return {along.minCoeff(), along.maxCoeff()};
}

Interval wall_positions(const Lattice& lattice, const std::vector<Vec2>& rods, int axis, Index half,
                        Cut cut) {
  // The walls are moved outwards by this share of a cell. An orbital that lies on a wall is then
  // kept, even if its position is right to four digits only.
  constexpr double kSlack = 1e-4;
  const Interval along = outermost_rods(lattice, rods, axis);
  const double cells = static_cast<double>(half) + kSlack;
  return {along.low - cells - cut.bottom / lattice.spacing(axis),
          along.high + cells + cut.top / lattice.spacing(axis)};
}

Extent cut_extent(const LatticeModel& model, int axis, Index half, Cut cut) {
  const Interval walls = wall_positions(model.lattice, model.rods, axis, half, cut);
  Extent extent{{}, {-half, half + 1}};
  bool any = false;
  for (const Vec2& centre : model.centres) {
    const double offset = model.lattice.fraction(centre)[axis];
    const parallel::Range kept{std::lround(std::ceil(walls.low - offset)),
                               std::lround(std::floor(walls.high - offset)) + 1};
    extent.kept.push_back(kept);
    if (kept.size() == 0) continue;
    any = true;
    extent.cells = {std::min(extent.cells.begin, kept.begin), std::max(extent.cells.end, kept.end)};
  }
  if (!any) throw InputError("wall.cut", "it leaves no orbital between the walls");
  return extent;
}

Matrix wall_scaling(const LatticeModel& model, Index row, Index half) {
  Matrix s = Matrix::Identity(model.orbitals(), model.orbitals());
  // In a strip so narrow that the walls' rows meet, each row takes the nearer wall's.
  const Index inward = rows_inward(row, half);
  if (inward >= 0 && inward < model.walls.depth())
    s = (row >= 0 ? model.walls.top : model.walls.bottom)[inward];
  return s;
}

std::set<Index> scaled_rows(const LatticeModel& model, Index half) {
  std::set<Index> rows;
  const Index range = model.range().n;
  for (Index inward = -range; inward < model.walls.depth() + range && model.walls.depth() > 0;
       ++inward)
    rows.insert({half + 1 - inward, inward - half - 1});
  return rows;
}

Hoppings hoppings_from(const LatticeModel& model, Index row, Index half) {
  Hoppings own;
  for (const auto& [cell, block] : model.hoppings)
    own[cell] = wall_scaling(model, row, half).adjoint() *
                Matrix(block * wall_scaling(model, row + cell.n, half));
  return own;
}

}  // namespace gyrowave::model

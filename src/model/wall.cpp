#include "gyrowave/model/wall.hpp"

#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

Interval wall_positions(const Lattice& lattice, const std::vector<Vec2>& rods, int axis, Index half,
                        Cut cut) {
  constexpr double kSlack = 1e-4;
  RealVector along(std::ssize(rods));
  for (Index i = 0; i < along.size(); ++i) along[i] = lattice.fraction(rods[i])[axis];
  const double cells = static_cast<double>(half) + kSlack;
  return {along.minCoeff() - cells - cut.bottom / lattice.spacing(axis),
          along.maxCoeff() + cells + cut.top / lattice.spacing(axis)};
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

}  // namespace gyrowave::model

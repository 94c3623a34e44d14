#include "gyrowave/model/edge.hpp"

#include <numeric>
#include "gyrowave/core/error.hpp"

namespace gyrowave::model {

namespace {

/// The lattice vectors that are `length` times as long as the shortest, for `length` up to 2. Those
/// that point most nearly along a₁ come first.
std::vector<Cell> vectors_of_length(const Lattice& lattice, double length) {
  // Lattice vectors need be right to four digits only. Projections on a₁ are compared to three
  // decimals, so that such errors do not decide the order.
  constexpr double kSameLength = 1e-4;
  constexpr double kSortScale = 1e3;
  std::vector<Cell> cells =
      lattice.cells_near(Vec2::Zero(), 2 * lattice.vectors().colwise().norm().minCoeff());
  std::erase(cells, Cell{});
  const auto norm = [&](Cell cell) { return lattice.position(cell).norm(); };
  const double shortest = norm(std::ranges::min(cells, {}, norm));
  std::erase_if(cells,
                [&](Cell cell) { return std::abs(norm(cell) / shortest - length) > kSameLength; });
  std::ranges::stable_sort(cells, {}, [&](Cell cell) {
    return std::pair{
        -std::lround(kSortScale * lattice.position(cell).dot(lattice.vectors().col(0))), -cell.n};
  });
  return cells;
}

bool is_hexagonal(const Lattice& lattice) { return vectors_of_length(lattice, 1).size() == 6; }

/// The shortest lattice vector that forms a unit cell with `direction`, of the same handedness as
/// the lattice's own cell.
Cell completing_vector(const Lattice& lattice, Cell direction) {
  // The shortest is the one with the least projection on the wall. Two may tie, as on a hexagonal
  // lattice; a small bias then picks the one that leans forwards. Projections are compared to six
  // decimals.
  constexpr double kForwardBias = 1e-3;
  constexpr double kSortScale = 1e6;
  const Vec2 along = lattice.position(direction);
  std::vector<Cell> cells =
      lattice.cells_near(Vec2::Zero(), along.norm() + lattice.area() / along.norm());
  std::erase_if(cells, [&](Cell c) { return direction.m * c.n - direction.n * c.m != 1; });
  return std::ranges::min(cells, {}, [&](Cell c) {
    return std::lround(
        kSortScale * std::abs(lattice.position(c).dot(along) - kForwardBias * along.squaredNorm()));
  });
}

}  // namespace

Cell zigzag_direction(const Lattice& lattice) {
  if (is_hexagonal(lattice)) return vectors_of_length(lattice, 1).front();
  const std::vector<Cell> diagonals = vectors_of_length(lattice, std::numbers::sqrt2);
  if (diagonals.size() != 4)
    throw InputError(
        "wall.edge",
        "only square and hexagonal lattices have a zigzag edge; give its direction as [m, n]");
  return diagonals.front();
}

Cell armchair_direction(const Lattice& lattice) {
  if (!is_hexagonal(lattice))
    throw InputError("wall.edge",
                     "only a hexagonal lattice has an armchair edge; give its direction as [m, n]");
  return vectors_of_length(lattice, std::numbers::sqrt3).front();
}

EdgeFrame::EdgeFrame(const Lattice& lattice, const std::vector<Vec2>& rods, Cell direction)
    : old_(lattice) {
  if (std::gcd(direction.m, direction.n) != 1)
    throw InputError("wall.edge", "the two numbers must have no common factor");
  new_ = {lattice.position(direction), lattice.position(completing_vector(lattice, direction))};

  // Rods are placed to four digits only, so lattice coordinates this close count as equal. The
  // corner is moved by as much, so that rounding cannot decide the cell of a point on its boundary.
  constexpr double kSameCoordinate = 1e-4;
  // The home cell's lower boundary runs through the middle of the widest space between rods.
  double widest = 0;
  for (const Vec2& rod : rods) {
    const Vec2 here = new_.fraction(rod);
    double space = 1;
    for (const Vec2& other : rods) {
      const double apart = here[1] - new_.fraction(other)[1];
      if (const double below = apart - std::floor(apart); below > kSameCoordinate)
        space = std::min(space, below);
    }
    if (space < widest + kSameCoordinate) continue;
    widest = space;
    corner_ = here - Vec2(0.5, space / 2) - Vec2::Constant(kSameCoordinate);
  }
  corner_ -= Cell::nearest(corner_ + Vec2(0.5, 0.5)).vec();
  for (const Vec2& rod : rods) rods_.emplace_back(rod - new_.position(cell_of(rod)));
}

Cell EdgeFrame::cell_of(const Vec2& r) const {
  return Cell::nearest((new_.fraction(r) - corner_).array().floor());
}

LatticeModel EdgeFrame::convert(const LatticeModel& model) const {
  const Index count = model.orbitals();
  LatticeModel result{new_, {}, rods_, {}, model.scale};
  for (const Vec2& centre : model.centres)
    result.centres.emplace_back(centre - new_.position(cell_of(centre)));
  for (const auto& [cell, block] : model.hoppings) {
    for (Index p = 0; p < count; ++p) {
      for (Index q = 0; q < count; ++q) {
        if (block(p, q) == 0.0) continue;
        const Cell hop = Cell::nearest(new_.fraction(old_.position(cell))) +
                         cell_of(model.centres[q]) - cell_of(model.centres[p]);
        result.hoppings.try_emplace(hop, Matrix::Zero(count, count)).first->second(p, q) =
            block(p, q);
      }
    }
  }
  result.hoppings.try_emplace({}, Matrix::Zero(count, count));
  return result;
}

wannier::Functions EdgeFrame::convert(const LatticeModel& model,
                                      const wannier::Functions& functions) const {
  // The new rows may lie closer together, so that more of them are needed to cover the same
  // distance. The radius at most doubles, since the storage grows as its square.
  constexpr double kMostGrowth = 2.0;
  const double closer = std::min(old_.spacing(0), old_.spacing(1)) / new_.spacing(1);
  wannier::Functions result{
      std::lround(static_cast<double>(functions.radius) * std::clamp(closer, 1.0, kMostGrowth)),
      {}};
  for (Index p = 0; p < std::ssize(functions.values); ++p) {
    const Vec2 first =
        cell_of(model.centres[p]).vec() - Vec2::Constant(static_cast<double>(result.radius) + 0.5);
    result.values.emplace_back(
        Matrix::NullaryExpr(result.points(), result.points(), [&](Index i, Index j) {
          return functions.at(p, old_.fraction(new_.position(Vec2(
                                     first + Cell{i, j}.vec() / wannier::Functions::kSamples))));
        }));
  }
  return result;
}

}  // namespace gyrowave::model

// Seeded random models keep their gaps and Chern numbers however they are written down.
#include "gyrowave/core/random.hpp"
#include "zone/imported_models.hpp"

namespace gyrowave::zone::trial {
namespace {

/// Chern insulators at different energies, with random hoppings and centres that break every
/// symmetry.
model::LatticeModel drawn(int seed) {
  const auto uniform = [seed](Index draw) { return 2 * hashed_uniform({seed, draw}) - 1; };
  model::LatticeModel model = two_bands(2.4 * uniform(0), 1, {1 + seed % 2, 1});
  if (seed % 3 == 1) model = side_by_side(model, rescaled(empty_model(1), 1, 6 * uniform(1)));
  if (seed % 3 == 2)
    model = side_by_side(model, rescaled(two_bands(2 * uniform(2)), 0.6, 6 * uniform(1)));
  const Index count = model.orbitals();
  int draw = 100 * seed;
  for (const Cell cell : {Cell{}, {1, 0}, {0, 1}, {1, 1}, {2, -1}})
    add_term(model, cell, 0.25 * fixtures::random_matrix(++draw, count, count));
  model.lattice = Lattice({1, 0}, {0.4 * uniform(3), 0.9});
  for (Index p = 0; p < count; ++p) model.centres[p] = {uniform(10 + p), uniform(20 + p)};
  return model;
}

/// With another origin, and the centres put back into the home cell together with their hoppings.
model::LatticeModel with_origin_at(const model::LatticeModel& model, const Vec2& origin) {
  const Index count = model.orbitals();
  model::LatticeModel moved = empty_model(count);
  moved.lattice = model.lattice;
  std::vector<Cell> cells(count);
  for (Index p = 0; p < count; ++p) {
    cells[p] = Cell::nearest(model.lattice.fraction(model.centres[p] - origin));
    moved.centres[p] = model.centres[p] - origin - model.lattice.position(cells[p]);
  }
  for (const auto& [cell, block] : model.hoppings) {
    for (Index i = 0; i < block.size(); ++i) {
      moved.hoppings
          .try_emplace(cell + cells[i / count] - cells[i % count], Matrix::Zero(count, count))
          .first->second(i) = block(i);
    }
  }
  return moved;
}

/// With the first orbital last.
model::LatticeModel reordered(model::LatticeModel model) {
  std::vector<Index> order(model.orbitals());
  for (Index p = 0; p < model.orbitals(); ++p) order[p] = (p + 1) % model.orbitals();
  for (auto& [cell, block] : model.hoppings) block = Matrix(block(order, order));
  std::rotate(model.centres.begin(), model.centres.begin() + 1, model.centres.end());
  return model;
}

/// With a cell that is twice as long along a₁.
model::LatticeModel doubled(const model::LatticeModel& model) {
  const Index count = model.orbitals();
  model::LatticeModel twice = empty_model(2 * count);
  twice.lattice = {2 * model.lattice.vectors().col(0), model.lattice.vectors().col(1)};
  for (const Index from : {0, 1}) {
    for (Index p = 0; p < count; ++p)
      twice.centres[from * count + p] = model.position({from, 0}, p);
    for (const auto& [cell, block] : model.hoppings) {
      const Index to = wrap(from + cell.m, 2);
      twice.hoppings
          .try_emplace({(from + cell.m - to) / 2, cell.n}, Matrix::Zero(2 * count, 2 * count))
          .first->second.block(from * count, to * count, count, count) = block;
    }
  }
  return twice;
}

void expect_same_gaps(const Survey& expected, const Survey& found, Index bands_per_band = 1,
                      double unit = 1, double zero = 0) {
  ASSERT_EQ(found.gaps.size(), expected.gaps.size());
  for (std::size_t i = 0; i < found.gaps.size(); ++i) {
    const auto& [above, range] = expected.gaps[i];
    EXPECT_EQ(found.gaps[i].above, bands_per_band * above);
    EXPECT_NEAR((found.gaps[i].range.low - zero) / unit, range.low, 1e-7);
    EXPECT_NEAR((found.gaps[i].range.high - zero) / unit, range.high, 1e-7);
    EXPECT_EQ(found.gap_chern(bands_per_band * above), expected.gap_chern(above).value());
  }
}

TEST(Zone, RandomImportedModelsKeepTheirGapsAndChernNumbers) {
  Index topological = 0;
  for (int seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    const model::LatticeModel model = drawn(seed);
    const Survey plain = surveyed(model);
    topological += std::ranges::count_if(
        plain.gaps, [&](const Gap& gap) { return plain.gap_chern(gap.above) != 0; });
    for (const auto& [unit, zero] :
         {std::pair{1.0, seed % 2 == 0 ? 1e6 : -1e6}, {1e-6, 0}, {1e6, 3}})
      expect_same_gaps(plain, surveyed(rescaled(model, unit, zero)), 1, unit, zero);
    expect_same_gaps(plain, surveyed(with_origin_at(model, {3.3, -0.6})));
    expect_same_gaps(plain, surveyed(reordered(model)));
    expect_same_gaps(plain, surveyed(doubled(model)), 2);
  }
  EXPECT_GE(topological, 6);
}

TEST(Zone, RealHoppingsGiveNoChernNumber) {
  Index separate = 0;
  for (int seed = 0; seed < 18; ++seed) {
    model::LatticeModel model = drawn(seed);
    for (auto& [cell, block] : model.hoppings) block.imag().setZero();
    const Survey survey = surveyed(model);
    separate += std::ssize(survey.groups) - 1;
    for (const BandGroup& group : survey.groups) EXPECT_EQ(group.chern, 0) << seed;
  }
  EXPECT_GE(separate, 18);
}

}  // namespace
}  // namespace gyrowave::zone::trial

#include "support/assembled.hpp"

namespace gyrowave::fixtures {

Index flat_index(const evolve::Layout& layout, evolve::Site site) {
  const auto [columns, rows] = layout.cells();
  return ((site.cell.n - rows.begin) * columns.size() + site.cell.m - columns.begin) *
             layout.model().orbitals() +
         site.orbital;
}

void for_each_entry(const evolve::Layout& layout,
                    const std::function<void(Index, Index, Complex)>& visit) {
  const model::LatticeModel& model = layout.model();
  evolve::for_each_site(layout.cells(), model.orbitals(), [&](evolve::Site site) {
    if (!layout.is_free(site)) return;
    for (const auto& [hop, block] :
         model.walls.depth() > 0 ? layout.hoppings_from(site.cell.n) : model.hoppings) {
      for (Index q = 0; q < model.orbitals(); ++q) {
        const evolve::Site other{layout.home(site.cell + hop), q};
        if (block(site.orbital, q) == 0.0 || !layout.is_free(other)) continue;
        visit(flat_index(layout, site), flat_index(layout, other), block(site.orbital, q));
      }
    }
  });
}

Matrix dense_operator(const evolve::Layout& layout) {
  const Index size = layout.cells().cells() * layout.model().orbitals();
  Matrix n = Matrix::Zero(size, size);
  for_each_entry(layout, [&](Index i, Index j, Complex value) { n(i, j) += value; });
  return n;
}

}  // namespace gyrowave::fixtures

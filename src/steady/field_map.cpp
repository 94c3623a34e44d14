#include "gyrowave/steady/field_map.hpp"

namespace gyrowave::steady {

FieldMap field_map(const parallel::Communicator& comm, const Settings& settings,
                   const Solution& solution, tiles::Responses& responses) {
  const MapGrid& grid = settings.grid;
  const tiles::Layout& layout = solution.layout;
  const parallel::Range mine = tiles::tiles_of(layout, comm.rank(), comm.size());
  const auto point_of = [&](Index pixel) {
    return grid.point(pixel % grid.columns, pixel / grid.columns);
  };
  std::vector<std::vector<Index>> pixels(mine.size());
  for (Index pixel = 0; pixel < grid.columns * grid.rows; ++pixel) {
    if (const Index tile = layout.tile_at(point_of(pixel)); mine.contains(tile))
      pixels[tile - mine.begin].push_back(pixel);
  }

  const Index count = settings.excitations();
  std::vector<Vector> locals;
  locals.reserve(count);
  for (Index column = 0; column < count; ++column)
    locals.push_back(solution.equations.local(solution.columns[column]));
  FieldMap map{Matrix::Zero(grid.columns * grid.rows, count),
               RealMatrix::Zero(2 * grid.columns * grid.rows, count)};
  const auto fill = [&](Index family, const tiles::Condensed& solved, const mesh::Locator& locator,
                        std::span<const Index> some) {
    Matrix kept(solved.unknowns().size(), count * std::ssize(some));
    for (Index column = 0; column < count; ++column)
      kept(Eigen::indexing::all, Eigen::seqN(column, some.size(), count)) =
          solution.equations.of_tiles(family, some, locals[column], solution.drives.col(column));
    const Matrix all = solved.extended(kept);
    for (Index j = 0; j < std::ssize(some); ++j) {
      const Matrix of_tile = all.middleCols(j * count, count);
      for (const Index pixel : pixels[some[j] - mine.begin]) {
        const Eigen::Matrix3Xcd values =
            solved.field_at(locator, point_of(pixel) - layout.tiles[some[j]].origin, of_tile);
        map.field.row(pixel) = values.row(0);
        map.flow.middleRows(2 * pixel, 2) =
            (values.bottomRows(2).array().rowwise() * values.row(0).array().conjugate()).imag() /
            (-2 * kTwoPi * solution.frequency);
      }
    }
  };
  comm.agree([&] {
    for (Index family = 0; family < std::ssize(solution.families); ++family) {
      std::vector<Index> shown = solution.families[family].tiles;
      std::erase_if(shown, [&](Index tile) { return pixels[tile - mine.begin].empty(); });
      if (shown.empty()) continue;
      responses.with_tile(family, solution.equations.degree(),
                          [&](const tiles::Condensed& solved, const mesh::Locator& locator) {
                            tiles::in_batches(shown, [&](std::span<const Index> some) {
                              fill(family, solved, locator, some);
                            });
                          });
    }
  });
  comm.sum(std::span(map.field.data(), map.field.size()));
  comm.sum(std::span(map.flow.data(), map.flow.size()));
  return map;
}

}  // namespace gyrowave::steady

#include "gyrowave/tiles/periodic/bloch_row.hpp"

#include "gyrowave/tiles/periodic/inverted_pencil.hpp"

namespace gyrowave::tiles {
namespace {

Index own_unknowns(const RowKind& kind, const ReducedTile& tile) {
  return kind.own_segments * tile.on_outline().degree - 1;
}

Index inner_functions(const ReducedTile& tile) {
  return tile.mass().rows() - tile.on_outline().size();
}

}  // namespace

void RowSize::include(const RowKind& kind, const ReducedTile& tile) {
  joint = std::max(joint, kind.upper_segments * tile.on_outline().degree);
  interior = std::max(interior, own_unknowns(kind, tile) + inner_functions(tile));
}

BlochRow::BlochRow(const RowKind& kind, const ReducedTile& tile, const RowSize& size, double kx)
    : periods(RealVector::Zero(tile.mass().rows())), shift(1 - 2 * tile.lowest_level()) {
  // From the row's unknowns to the tile's: both joints, the row's own edges, the inner functions.
  const TileUnknowns& outline = tile.on_outline();
  const Index joints = 2 * size.joint;
  const Index inner = own_unknowns(kind, tile) + inner_functions(tile);
  Matrix map = Matrix::Zero(tile.mass().rows(), joints + inner);
  map.bottomRightCorner(inner_functions(tile), inner_functions(tile)).setIdentity();
  for (const RowKind::Unknown& unknown : kind.unknowns(outline)) {
    const RowPlace& place = unknown.place;
    const Index first = place.line == RowPlace::Line::kLower   ? 0
                        : place.line == RowPlace::Line::kUpper ? size.joint
                                                               : joints - 1;
    periods[unknown.of_tile] = place.periods;
    map(unknown.of_tile, first + unknown.on_line) = unknown.sign * phase(kx * place.periods);
  }

  const auto between = [](const Matrix& left, const Matrix& matrix, const Matrix& right) -> Matrix {
    return left.adjoint() * Matrix(matrix * right);
  };
  const Matrix interior = map.rightCols(inner);
  const Matrix interior_mass = between(interior, tile.mass(), interior);
  const InvertedPencil pencil(between(interior, tile.stiffness(), interior), interior_mass, shift);
  const HermitianEigen inverted = eigh(pencil.matrix);
  const RealVector levels = pencil.eigenvalues(inverted.values);
  const Matrix modes = pencil.cholesky.inverse.adjoint() * inverted.vectors *
                       (levels.array() + shift).sqrt().matrix().asDiagonal();
  const Matrix functions = interior * modes;
  const Matrix ends =
      map.leftCols(joints) - functions * between(functions, tile.mass(), map.leftCols(joints));

  link = {between(ends, tile.stiffness(), ends),
          between(ends, tile.mass(), ends),
          RealVector::Constant(size.interior, size.idle_level),
          Matrix::Zero(size.interior, joints),
          Matrix::Identity(size.interior, size.interior),
          tile.left_out()};
  link.levels.head(inner) = levels;
  link.coupling.topRows(inner) = between(functions, tile.stiffness(), ends);
  // This basis changes smoothly with kx, as the eigenvectors do not. Branches are followed in it.
  link.modes.topLeftCorner(inner, inner) =
      nearest_isometry(Cholesky(interior_mass).factor.adjoint() * modes);
  for (Index i = size.joint + kind.upper_segments * outline.degree; i < joints; ++i) {
    link.stiffness(i, i) = size.idle_level;
    link.mass(i, i) = 1;
  }
  to_tile = Matrix::Zero(map.rows(), joints + size.interior);
  to_tile.leftCols(joints + inner) << ends, functions;
}

RealVector BlochRow::crystal_eigenvalues(double across) const {
  const Index n = link.mass.rows() / 2;
  const Complex turn = phase(across);
  const auto folded = [&](const Matrix& matrix) -> Matrix {
    return matrix.leftCols(n) + turn * matrix.rightCols(n);
  };
  const Index size = n + link.levels.size();
  Matrix stiffness(size, size);
  stiffness << folded(folded(link.stiffness).adjoint()), folded(link.coupling).adjoint(),
      folded(link.coupling), Matrix(link.levels.cast<Complex>().asDiagonal());
  Matrix mass = Matrix::Identity(size, size);
  mass.topLeftCorner(n, n) = folded(folded(link.mass).adjoint());
  const InvertedPencil pencil(stiffness, mass, shift);
  return pencil.eigenvalues(eigenvalues_hermitian(pencil.matrix).reverse());
}

}  // namespace gyrowave::tiles

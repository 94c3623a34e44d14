#include "gyrowave/tiles/periodic/bloch_row.hpp"

#include <Eigen/Cholesky>

#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {
namespace {

Index own_unknowns(const RowKind& kind, const ReducedTile& tile) {
  return kind.own_segments * tile.on_outline().degree - 1;
}

Index inner_functions(const ReducedTile& tile) {
  return tile.mass().rows() - tile.on_outline().size();
}

Matrix cholesky_factor(const Matrix& matrix) {
  const Eigen::LLT<Matrix> factors(matrix);
  if (factors.info() != Eigen::Success) throw Error("a row's matrix is not positive definite");
  return factors.matrixL();
}

/// K x = λ M x is solved as M x = μ (K + shift M) x. Tiny edges have enormous λ, which then cost
/// the low ones no digit.
struct InvertedPencil {
  InvertedPencil(const Matrix& stiffness, const Matrix& mass, double by)
      : shift(by),
        inverse(cholesky_factor(stiffness + shift * mass)
                    .triangularView<Eigen::Lower>()
                    .solve(Matrix::Identity(mass.rows(), mass.cols()))),
        matrix(inverse * Matrix(mass * inverse.adjoint())) {}

  RealVector eigenvalues(const RealVector& inverted) const {
    return inverted.cwiseMax(std::numeric_limits<double>::epsilon()).cwiseInverse().array() - shift;
  }

  double shift;
  Matrix inverse;  // of the Cholesky factor of K + shift M
  Matrix matrix;   // whose eigenvalues are μ
};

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
  const auto connect = [&](Index unknown, const RowPlace& place, Index within, double sign) {
    if (place.line == RowPlace::Line::kZero) return;
    const Index first = place.line == RowPlace::Line::kLower   ? 0
                        : place.line == RowPlace::Line::kUpper ? size.joint
                                                               : joints - 1;
    periods[unknown] = place.periods;
    map(unknown, first + place.segment * outline.degree + within) =
        sign * phase(kx * place.periods);
  };
  for (Index i = 0; i < outline.vertices; ++i) {
    const RowKind::Point& point = kind.points[i];
    connect(i, point.vertex, 0, 1);
    for (Index m = 0; m + 1 < outline.degree; ++m)
      connect(outline.mode(i, m), point.edge, 1 + m, point.backwards && m % 2 == 1 ? -1 : 1);
  }

  const auto between = [](const Matrix& left, const Matrix& matrix, const Matrix& right) -> Matrix {
    return left.adjoint() * Matrix(matrix * right);
  };
  const Matrix interior = map.rightCols(inner);
  const Matrix interior_mass = between(interior, tile.mass(), interior);
  const InvertedPencil pencil(between(interior, tile.stiffness(), interior), interior_mass, shift);
  const HermitianEigen inverted = eigh(pencil.matrix);
  const RealVector levels = pencil.eigenvalues(inverted.values);
  const Matrix modes = pencil.inverse.adjoint() * inverted.vectors *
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
      nearest_isometry(cholesky_factor(interior_mass).adjoint() * modes);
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

#include "gyrowave/banded/chain_mass.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::banded {
namespace {

/// Every column moves by one row: upwards for way = 1, and downwards for −1.
Matrix moved_rows(const parallel::Communicator& comm, const Matrix& joints, int way) {
  const Index last = joints.cols() - 1;
  Matrix moved(joints.rows(), joints.cols());
  moved.middleCols(way > 0 ? 1 : 0, last) = joints.middleCols(way > 0 ? 0 : 1, last);
  auto arriving = moved.col(way > 0 ? 0 : last);
  arriving.setZero();
  comm.pass_along(way,
                  {joints.col(way > 0 ? last : 0).data(), static_cast<std::size_t>(joints.rows())},
                  {arriving.data(), static_cast<std::size_t>(joints.rows())});
  return moved;
}

}  // namespace

Matrix ChainShare::from_below(const Matrix& joints) const { return moved_rows(comm, joints, 1); }
Matrix ChainShare::from_above(const Matrix& joints) const { return moved_rows(comm, joints, -1); }

ChainMass::ChainMass(const ChainShare& share, const std::vector<Matrix>& masses,
                     const std::vector<Run>& runs)
    : share_(share) {
  constexpr double kRounding = 1e-14;
  constexpr Index kMostToSettle = 40;  // rows; after so many, only rounding changes the blocks
  const Index n = masses.front().rows() / 2;
  const Matrix one = Matrix::Identity(n, n);
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    const Matrix& mass = masses[run->kind];
    for (Index row = run->rows.begin; row < run->rows.end; row = blocks_.back().rows.end) {
      const Matrix before = blocks_.empty() ? Matrix::Zero(n, n) : blocks_.back().inverse;
      const Matrix lower = mass.bottomLeftCorner(n, n) * before.adjoint();
      Matrix pivot = mass.bottomRightCorner(n, n) - lower * lower.adjoint();
      const bool is_last = row + 1 == run->rows.end;
      if (const auto next = is_last ? run + 1 : run; next != runs.end())
        pivot += masses[next->kind].topLeftCorner(n, n);
      const auto [diagonal, inverse] = Cholesky(pivot);
      const bool settled = !is_last && row > run->rows.begin &&
                           (row - run->rows.begin > kMostToSettle ||
                            (before * diagonal - one).cwiseAbs().maxCoeff() < kRounding);
      blocks_.push_back(
          {{row, settled ? run->rows.end - 1 : row + 1}, diagonal, inverse, inverse * lower});
    }
  }
}

Matrix ChainMass::block_times(Matrix Blocks::*block, const Matrix& joints) const {
  return share_.times(
      blocks_, [&](const Blocks& blocks) -> const Matrix& { return blocks.*block; }, joints);
}

Matrix ChainMass::block_adjoint_times(Matrix Blocks::*block, const Matrix& joints) const {
  return share_.times(
      blocks_, [&](const Blocks& blocks) { return (blocks.*block).adjoint(); }, joints);
}

Matrix ChainMass::series(Matrix x, const std::function<Matrix(const Matrix&)>& a) const {
  constexpr double kNegligible = 1e-32;  // of the squared norm
  const FlushToZero flush;
  const double negligible = kNegligible * share_.comm.sum(x.squaredNorm());
  for (Matrix term = x; share_.comm.sum(term.squaredNorm()) > negligible; x += term)
    term = -a(term);
  return x;
}

Matrix ChainMass::times(const Matrix& joints) const {
  return block_times(&Blocks::diagonal,
                     joints + block_times(&Blocks::below, share_.from_below(joints)));
}

Matrix ChainMass::adjoint_times(const Matrix& joints) const {
  const Matrix scaled = block_adjoint_times(&Blocks::diagonal, joints);
  return scaled + share_.from_above(block_adjoint_times(&Blocks::below, scaled));
}

Matrix ChainMass::inverse_times(const Matrix& joints) const {
  return series(block_times(&Blocks::inverse, joints), [&](const Matrix& term) {
    return block_times(&Blocks::below, share_.from_below(term));
  });
}

Matrix ChainMass::inverse_adjoint_times(const Matrix& joints) const {
  return block_adjoint_times(&Blocks::inverse, series(joints, [&](const Matrix& term) {
    return share_.from_above(block_adjoint_times(&Blocks::below, term));
  }));
}

}  // namespace gyrowave::banded

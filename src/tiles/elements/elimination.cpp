#include "gyrowave/tiles/elements/elimination.hpp"

#include <utility>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/lapack.hpp"

namespace gyrowave::tiles {

void add_at(Matrix& sum, const std::vector<int>& places, const Matrix& part) {
  for (Index j = 0; j < part.cols(); ++j) {
    Complex* column = &sum(0, places[j]);
    for (Index i = 0; i < part.rows(); ++i) column[places[i]] += part(i, j);
  }
}

std::pair<Front, Index> Elimination::sum(const std::vector<Front>& parts,
                                         const std::function<bool(int)>& is_done) {
  Front total;
  for (const Front& part : parts) {
    for (const int unknown : part.unknowns) {
      if (std::exchange(places_[unknown], 0) < 0) total.unknowns.push_back(unknown);
    }
  }
  const Index done = std::stable_partition(total.unknowns.begin(), total.unknowns.end(), is_done) -
                     total.unknowns.begin();
  const Index size = std::ssize(total.unknowns);
  for (int i = 0; i < size; ++i) places_[total.unknowns[i]] = i;

  total.matrix.setZero(size, size);
  std::vector<int> rows;
  for (const Front& part : parts) {
    rows.clear();
    for (const int unknown : part.unknowns) rows.push_back(places_[unknown]);
    add_at(total.matrix, rows, part.matrix);
  }
  for (const int unknown : total.unknowns) places_[unknown] = -1;
  return {std::move(total), done};
}

Elimination::Step Elimination::try_step(const Front& front, Index count) {
  const Index left = std::ssize(front.unknowns) - count;
  const auto split = front.unknowns.begin() + count;
  Step step{{{front.unknowns.begin(), split},
             {split, front.unknowns.end()},
             front.matrix.topRightCorner(count, left)},
            0};
  if (count == 0) return step;
  Matrix factors = front.matrix.topLeftCorner(count, count);
  const lapack_int n = lapack_size(count);
  std::vector<lapack_int> pivots(count);
  LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, factors.data(), n, pivots.data());
  if (left > 0)
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, lapack_size(left), factors.data(), n,
                        pivots.data(), step.substitution.weights.data(), n);
  // A logarithm costs far more than a product, so one is taken only before the product overflows.
  constexpr Interval kSafe{1e-100, 1e100};
  Complex product = 1;
  for (lapack_int i = 0; i < n; ++i) {
    product *= pivots[i] == i + 1 ? factors(i, i) : -factors(i, i);
    if (i + 1 == n || !kSafe.contains(std::abs(product.real()) + std::abs(product.imag())))
      step.log_determinant += std::log(std::exchange(product, 1));
  }
  return step;
}

Front Elimination::take(const Front& front, Step step) {
  const Index count = std::ssize(step.substitution.eliminated);
  const Index left = std::ssize(step.substitution.left);
  Front rest{step.substitution.left, front.matrix.bottomRightCorner(left, left)};
  if (count == 0) return rest;
  rest.matrix.noalias() -= front.matrix.bottomLeftCorner(left, count) * step.substitution.weights;
  log_determinant_ += step.log_determinant;
  if (inertia_ == Inertia::kCounted)
    negative_eigenvalues_ +=
        (eigenvalues_hermitian(front.matrix.topLeftCorner(count, count)).array() < 0).count();
  substitutions_.push_back(std::move(step.substitution));
  return rest;
}

void Elimination::substitute_back(Matrix& values) const {
  for (auto step = substitutions_.rbegin(); step != substitutions_.rend(); ++step) {
    const Matrix known = values(step->left, Eigen::indexing::all);
    values(step->eliminated, Eigen::indexing::all) = Matrix(-step->weights * known);
  }
}

}  // namespace gyrowave::tiles

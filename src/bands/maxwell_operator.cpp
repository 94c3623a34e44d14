#include "gyrowave/bands/maxwell_operator.hpp"

#include <algorithm>
#include <numeric>

#include "gyrowave/core/random.hpp"

namespace gyrowave::bands {

MaxwellOperator::MaxwellOperator(const crystal::Crystal& crystal, crystal::Medium medium,
                                 double resolution)
    : waves_(crystal.lattice, resolution),
      x_grid_(waves_.make_grid()),
      y_grid_(waves_.make_grid()) {
  const Cell shape = waves_.sampling_shape();
  const std::vector<crystal::Material> materials = crystal.sample(shape.m, shape.n);
  Vector tensor(std::ssize(materials));
  Vector weight(tensor.size());
  for (Index i = 0; i < tensor.size(); ++i) {
    const crystal::Coefficients c = crystal::coefficients(materials[i], medium);
    tensor[i] = {c.nu, c.eta};
    weight[i] = c.weight;
    is_laplacian_ = is_laplacian_ && tensor[i] == 1.0;
  }
  tensor = waves_.multiplier(tensor);
  nu_ = tensor.real();
  eta_ = tensor.imag();
  weight_ = waves_.multiplier(weight).real();
}

Matrix MaxwellOperator::stiffness(const Vec2& k, const Matrix& u) const {
  const RealMatrix q = waves_.wave_vectors(k);
  if (is_laplacian_) return q.rowwise().squaredNorm().asDiagonal() * u;
  Matrix result(u.rows(), u.cols());
  auto x = x_grid_.values();
  auto y = y_grid_.values();
  for (Index j = 0; j < u.cols(); ++j) {
    waves_.scatter(q.col(0).cwiseProduct(u.col(j)), x_grid_);
    waves_.scatter(q.col(1).cwiseProduct(u.col(j)), y_grid_);
    // The tensor [[ν, iη], [−iη, ν]] on the gradient.
    for (Index i = 0; i < x.size(); ++i) {
      const Complex dx = x[i];
      const Complex dy = y[i];
      x[i] = nu_[i] * dx + eta_[i] * Complex(-dy.imag(), dy.real());
      y[i] = nu_[i] * dy + eta_[i] * Complex(dx.imag(), -dx.real());
    }
    result.col(j) = q.col(0).cwiseProduct(waves_.gather(x_grid_)) +
                    q.col(1).cwiseProduct(waves_.gather(y_grid_));
  }
  return result;
}

Matrix MaxwellOperator::mass(const Matrix& u) const {
  Matrix result(u.rows(), u.cols());
  for (Index j = 0; j < u.cols(); ++j) {
    waves_.scatter(u.col(j), x_grid_);
    x_grid_.values().array() *= weight_.array();
    result.col(j) = waves_.gather(x_grid_);
  }
  return result;
}

Pencil MaxwellOperator::pencil(const Vec2& k) const {
  // The shift keeps the preconditioner finite at Γ, and is about ω² B for the lowest bands.
  const double shift = kTwoPi * kTwoPi / waves_.lattice().area() / 2;
  const RealVector diagonal =
      nu_.sum() * (waves_.wave_vectors(k).rowwise().squaredNorm().array() + shift);
  return {[this, k](const Matrix& u) { return stiffness(k, u); },
          [this](const Matrix& u) { return mass(u); }, diagonal.cwiseInverse()};
}

HermitianEigen MaxwellOperator::modes(const Vec2& k, Index count, double tolerance,
                                      const Matrix& start) const {
  const Pencil problem = pencil(k);
  const Index size = waves_.size();
  const Index block = std::min(count + 2 + count / 8, size);
  const Index seeds = std::min(start.cols() >= count ? block - count : 2 * block, size);
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return -problem.preconditioner[i]; });
  // A little noise reaches the modes of every symmetry, and keeps the seeds independent of `start`.
  Matrix guess(size, start.cols() + seeds);
  for (Index j = 0; j < seeds; ++j) {
    for (Index i = 0; i < size; ++i) {
      const double smooth = problem.preconditioner[i] / problem.preconditioner[order[0]];
      guess(i, j) = 0.1 * smooth * smooth * phase(kTwoPi * hashed_uniform({i, j}));
    }
    guess(order[std::min(start.cols() + j, size - 1)], j) += 1;
  }
  if (start.cols() > 0) guess.rightCols(start.cols()) = start;
  return lobpcg(problem, guess, count, block, tolerance);
}

}  // namespace gyrowave::bands

#include "gyrowave/bands/maxwell_operator.hpp"

#include <algorithm>
#include <numeric>

#include "gyrowave/core/random.hpp"
#include "gyrowave/crystal/smoothing.hpp"

namespace gyrowave::bands {

namespace {

/// The real and imaginary parts as a pair, on which Eigen uses vector instructions.
Eigen::Map<Eigen::Array2d> parts_of(Complex& z) {
  return Eigen::Map<Eigen::Array2d>(reinterpret_cast<double*>(&z));
}

/// Multiplies the field (x, y) by a Hermitian tensor at each point. The real and imaginary parts of
/// `diagonal` are its xx and yy entries, and `off_diagonal` is its xy entry.
void apply_tensor(const Vector& diagonal, const Vector& off_diagonal, Complex* x, Complex* y) {
  for (Index i = 0; i < diagonal.size(); ++i) {
    const Eigen::Array2d dx = parts_of(x[i]);
    const Eigen::Array2d dy = parts_of(y[i]);
    const double re = off_diagonal[i].real();
    const Eigen::Array2d im = off_diagonal[i].imag() * Eigen::Array2d(-1, 1);
    const Eigen::Array2d new_y = diagonal[i].imag() * dy + re * dx - im * dx.reverse();
    parts_of(x[i]) = diagonal[i].real() * dx + re * dy + im * dy.reverse();
    parts_of(y[i]) = new_y;
  }
}

}  // namespace

MaxwellOperator::MaxwellOperator(const crystal::Crystal& crystal, crystal::Medium medium,
                                 double resolution)
    : waves_(crystal.lattice, resolution),
      symmetries_(crystal::space_group(crystal)),
      x_grid_(waves_.make_grid()),
      y_grid_(waves_.make_grid()) {
  // The widths over which a cylinder's edge is smoothed, in units of the shortest wavelength,
  // 1/resolution. A wider edge changes the crystal more, so each is as narrow as can be resolved:
  // the tensor's by the plane waves, and the weight's by the samples, which are about 1/8 apart.
  constexpr double kTensorWidth = 0.42;
  constexpr double kWeightWidth = 0.1;
  const Cell shape = waves_.sampling_shape();
  const Lattice& lattice = crystal.lattice;
  const double tensor_width = kTensorWidth / resolution;
  const double radius = lattice.vectors().colwise().norm().sum() / 2 +
                        crystal::SmoothedCrystal::kEdgeExtent * tensor_width;
  const crystal::SmoothedCrystal smoothed(
      crystal, medium, tensor_width, kWeightWidth / resolution,
      crystal.images_near(lattice.position(Vec2(0.5, 0.5)), radius));
  // The real entries xx and yy share one FFT, as the two parts of a complex function.
  Vector diagonal(shape.m * shape.n);
  Vector off_diagonal(diagonal.size());
  Vector weight(diagonal.size());
  for (Index i = 0; i < diagonal.size(); ++i) {
    const crystal::LocalMedium local = smoothed.at(
        lattice.position(Vec2(Cell{i % shape.m, i / shape.m}.vec().cwiseQuotient(shape.vec()))));
    diagonal[i] = {local.tensor(0, 0).real(), local.tensor(1, 1).real()};
    off_diagonal[i] = local.tensor(0, 1);
    weight[i] = local.weight;
    is_laplacian_ = is_laplacian_ && local.tensor.isIdentity(0);
  }
  diagonal_ = waves_.multiplier(diagonal);
  off_diagonal_ = waves_.multiplier(off_diagonal);
  weight_ = waves_.multiplier(weight).real();
}

Matrix MaxwellOperator::stiffness(const Vec2& k, const Matrix& u) const {
  const RealMatrix q = waves_.wave_vectors(k);
  if (is_laplacian_) return q.rowwise().squaredNorm().asDiagonal() * u;
  Matrix result(u.rows(), u.cols());
  for (Index j = 0; j < u.cols(); ++j) {
    x_grid_.scatter(q.col(0).cwiseProduct(u.col(j)));
    y_grid_.scatter(q.col(1).cwiseProduct(u.col(j)));
    apply_tensor(diagonal_, off_diagonal_, x_grid_.values().data(), y_grid_.values().data());
    result.col(j) =
        q.col(0).cwiseProduct(x_grid_.gather()) + q.col(1).cwiseProduct(y_grid_.gather());
  }
  return result;
}

Matrix MaxwellOperator::mass(const Matrix& u) const {
  Matrix result(u.rows(), u.cols());
  for (Index j = 0; j < u.cols(); ++j) {
    x_grid_.scatter(u.col(j));
    Complex* values = x_grid_.values().data();
    for (Index i = 0; i < weight_.size(); ++i) parts_of(values[i]) *= weight_[i];
    result.col(j) = x_grid_.gather();
  }
  return result;
}

Pencil MaxwellOperator::pencil(const Vec2& k) const {
  // The preconditioner is 1/(ν̄ (|k + G|² + shift)), where ν̄ is the mean of the tensor's xx entry.
  // The shift keeps it finite at Γ, and is about ω² B for the lowest bands.
  const double shift = kTwoPi * kTwoPi / waves_.lattice().area() / 2;
  const RealVector diagonal =
      diagonal_.real().sum() * (waves_.wave_vectors(k).rowwise().squaredNorm().array() + shift);
  return {[this, k](const Matrix& u) { return stiffness(k, u); },
          [this](const Matrix& u) { return mass(u); }, diagonal.cwiseInverse()};
}

HermitianEigen MaxwellOperator::modes(const Vec2& k, Index count, double tolerance,
                                      const Matrix& start) const {
  // LOBPCG converges slowly if the band just above its block is close to the last one wanted. So
  // the block has this many extra vectors, and one more for every kBandsPerExtraVector bands.
  constexpr Index kExtraVectors = 2;
  constexpr Index kBandsPerExtraVector = 8;
  // A little noise gives the guess a part in the modes of every symmetry, and keeps it linearly
  // independent of `start`. The noise falls off with |k + G|, as the low modes do.
  constexpr double kNoise = 0.1;
  const Pencil problem = pencil(k);
  const Index size = waves_.size();
  const Index block = std::min(count + kExtraVectors + count / kBandsPerExtraVector, size);
  // The guesses to add to `start`, each a plane wave with noise, by ascending |k + G|.
  const Index seeds = std::min(start.cols() >= count ? block - count : 2 * block, size);
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return -problem.preconditioner[i]; });
  Matrix guess(size, start.cols() + seeds);
  for (Index j = 0; j < seeds; ++j) {
    for (Index i = 0; i < size; ++i) {
      const double smooth = problem.preconditioner[i] / problem.preconditioner[order[0]];
      guess(i, j) = kNoise * smooth * smooth * phase(kTwoPi * hashed_uniform({i, j}));
    }
    guess(order[std::min(start.cols() + j, size - 1)], j) += 1;
  }
  if (start.cols() > 0) guess.rightCols(start.cols()) = start;
  return lobpcg(problem, guess, count, block, tolerance);
}

}  // namespace gyrowave::bands

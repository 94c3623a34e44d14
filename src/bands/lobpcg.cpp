#include "gyrowave/bands/lobpcg.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::bands {
namespace {

/// A safe margin, which only ends a solve that has stalled.
constexpr int kMostIterations = 1000;

/// B-orthonormal columns x, with Hx and Bx.
struct Subspace {
  Matrix x;
  Matrix hx;
  Matrix bx;

  /// Appends the part of the columns w that is B-orthogonal to x.
  void extend(const Pencil& pencil, Matrix w) {
    // Directions with a smaller eigenvalue of the Gram matrix are dropped as linearly dependent:
    // normalising them would magnify the rounding errors.
    constexpr double kDependent = 1e-8;
    // Gram-Schmidt twice, since one pass loses orthogonality when w lies nearly in the span of x.
    for (int pass = 0; pass < 2 && x.cols() > 0; ++pass) w -= x * Matrix(bx.adjoint() * w);
    w.colwise().normalize();
    const Matrix bw = pencil.b(w);
    const Matrix t = orthonormaliser(w.adjoint() * bw, kDependent);
    w = w * t;
    append_columns(x, w);
    append_columns(bx, bw * t);
    append_columns(hx, pencil.h(w));
  }

  /// Replaces x by the combinations x c.
  void rotate(const Matrix& c) {
    x = x * c;
    hx = hx * c;
    bx = bx * c;
  }
};

}  // namespace

RealVector Pencil::residual_norms(const Matrix& residuals, double top) const {
  // `top` is zero if only the uniform field at Γ is wanted. So the scale is at least this share of
  // the smallest entry of 1/T, which stands for the diagonal of H.
  constexpr double kLeastScale = 0.1;
  const double scale = std::max(top, kLeastScale / preconditioner.maxCoeff());
  return ((preconditioner.asDiagonal() * residuals.cwiseAbs2()).colwise().sum() / scale)
      .cwiseSqrt();
}

HermitianEigen lobpcg(const Pencil& pencil, const Matrix& start, Index count, Index block,
                      double tolerance) {
  Subspace space;
  space.extend(pencil, start);
  block = std::min(block, space.x.cols());
  std::vector<Index> active;  // the Ritz vectors that are still being improved
  double worst = 0;
  for (int iteration = 0; iteration < kMostIterations && block >= count; ++iteration) {
    const HermitianEigen ritz = eigh(space.x.adjoint() * space.hx);
    // Keep the new Ritz vectors, and the conjugate directions: the part of the previous active
    // vectors that is orthogonal to them.
    Matrix kept = ritz.vectors.leftCols(block);
    const Matrix rest = ritz.vectors.rightCols(space.x.cols() - block);
    if (!active.empty() && rest.cols() > 0) {
      append_columns(kept, rest * svd(rest(active, Eigen::indexing::all).adjoint()).u);
    }
    space.rotate(kept);

    const RealVector values = ritz.values.head(block);
    const Matrix residuals =
        space.hx.leftCols(block) - space.bx.leftCols(block) * values.asDiagonal();
    const RealVector norms = pencil.residual_norms(residuals, values[count - 1]);
    worst = norms.head(count).maxCoeff();
    if (worst < tolerance) return {values, space.x.leftCols(block)};
    // The vectors above `count` need not converge, and are improved only if they lag behind.
    active.clear();
    for (Index j = 0; j < block; ++j) {
      if (norms[j] >= (j < count ? tolerance : worst)) active.push_back(j);
    }
    space.extend(pencil,
                 pencil.preconditioner.asDiagonal() * residuals(Eigen::indexing::all, active));
  }
  throw Error(fmt::format("the plane-wave eigensolver did not converge (residual {:.1e})", worst));
}

}  // namespace gyrowave::bands

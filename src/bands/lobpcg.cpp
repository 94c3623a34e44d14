#include "gyrowave/bands/lobpcg.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::bands {
namespace {

constexpr int kMostIterations = 1000;

/// B-orthonormal columns x, with Hx and Bx.
struct Subspace {
  Matrix x;
  Matrix hx;
  Matrix bx;

  /// Appends what is new in the columns w.
  void extend(const Pencil& pencil, Matrix w) {
    for (int pass = 0; pass < 2 && x.cols() > 0; ++pass) w -= x * Matrix(bx.adjoint() * w);
    w.colwise().normalize();
    const Matrix bw = pencil.b(w);
    const Matrix t = orthonormaliser(w.adjoint() * bw, 1e-8);
    w = w * t;
    append_columns(x, w);
    append_columns(bx, bw * t);
    append_columns(hx, pencil.h(w));
  }

  void rotate(const Matrix& c) {
    x = x * c;
    hx = hx * c;
    bx = bx * c;
  }
};

}  // namespace

RealVector Pencil::residual_norms(const Matrix& residuals, double top) const {
  const double scale = std::max(top, 0.1 / preconditioner.maxCoeff());
  return ((preconditioner.asDiagonal() * residuals.cwiseAbs2()).colwise().sum() / scale)
      .cwiseSqrt();
}

HermitianEigen lobpcg(const Pencil& pencil, const Matrix& start, Index count, Index block,
                      double tolerance) {
  Subspace space;
  space.extend(pencil, start);
  block = std::min(block, space.x.cols());
  std::vector<Index> active;
  double worst = 0;
  for (int iteration = 0; iteration < kMostIterations && block >= count; ++iteration) {
    const HermitianEigen ritz = eigh(space.x.adjoint() * space.hx);
    // Keep the new Ritz vectors, and the part of the last active ones that lies outside them.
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

// Small dense decompositions. A routine that fails throws Error.
#pragma once

#include <tuple>
#include "gyrowave/core/types.hpp"

namespace gyrowave {

struct HermitianEigen {
  RealVector values;  ///< ascending
  Matrix vectors;     ///< orthonormal columns
};

struct GeneralEigen {
  Vector values;   ///< by ascending real part
  Matrix vectors;  ///< right eigenvectors of unit norm

  static auto members(auto& self) { return std::tie(self.values, self.vectors); }
};

struct Svd {
  Matrix u;
  RealVector sigma;  ///< descending
  Matrix v_adjoint;
};

/// The lowest `count` eigenpairs of a Hermitian matrix; all of them if count is negative.
HermitianEigen eigh(Matrix a, Index count = -1);
/// Likewise, the eigenvalues alone.
RealVector eigenvalues_hermitian(Matrix a, Index count = -1);
GeneralEigen eig(Matrix a);
/// Likewise, the eigenvalues alone.
Vector eigenvalues_general(Matrix a);
/// The thin singular value decomposition.
Svd svd(Matrix a);
/// The matrix with orthonormal columns that is nearest to a.
Matrix nearest_isometry(const Matrix& a);
/// Q of a = QR: for every j, its first j columns are an orthonormal basis for those of a.
Matrix orthonormal_columns(Matrix a);
/// exp(w), by scaling and squaring a Taylor series.
Matrix exponential(const Matrix& w);
Complex determinant(Matrix a);
/// a⁻¹ b.
Matrix solve(Matrix a, Matrix b);
/// A matrix t with t† gram t = 1. Directions whose eigenvalue is below `drop` are left out.
Matrix orthonormaliser(const Matrix& gram, double drop);

/// `to` may have no columns, and then any number of rows.
void append_columns(Matrix& to, const Matrix& columns);

}  // namespace gyrowave

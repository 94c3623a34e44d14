// Linear algebra on small dense matrices. A routine that fails throws Error.
#pragma once

#include <optional>
#include <tuple>

#include "gyrowave/core/types.hpp"

namespace gyrowave {

/// Eigenvalues and eigenvectors of a Hermitian matrix.
struct HermitianEigen {
  RealVector values;  ///< ascending
  Matrix vectors;     ///< orthonormal columns
};

/// Eigenvalues and eigenvectors of a matrix that need not be Hermitian.
struct GeneralEigen {
  Vector values;   ///< by ascending real part
  Matrix vectors;  ///< right eigenvectors of unit norm

  static auto members(auto& self) { return std::tie(self.values, self.vectors); }
};

/// The singular value decomposition a = u diag(sigma) v†.
struct Svd {
  Matrix u;
  RealVector sigma;  ///< descending
  Matrix v_adjoint;
};

/// The lowest `count` eigenpairs of a Hermitian matrix; all of them if count is negative.
HermitianEigen eigh(Matrix a, Index count = -1);
/// As eigh, without the eigenvectors.
RealVector eigenvalues_hermitian(Matrix a, Index count = -1);
/// All the eigenpairs of any square matrix.
GeneralEigen eig(Matrix a);
/// As eig, without the eigenvectors.
Vector eigenvalues_general(Matrix a);
/// The thin singular value decomposition.
Svd svd(Matrix a);
/// The matrix with orthonormal columns that is nearest to a: u v† of its singular value
/// decomposition. This is Löwdin's orthonormalisation.
Matrix nearest_isometry(const Matrix& a);
/// The factor Q of a = QR. For every j, its first j columns are an orthonormal basis for the first
/// j columns of a.
Matrix orthonormal_columns(Matrix a);
/// exp(w), by scaling and squaring a Taylor series.
Matrix exponential(const Matrix& w);
Complex determinant(Matrix a);
/// a⁻¹ b.
Matrix solve(Matrix a, Matrix b);
/// The inverse; empty if the matrix is singular or not finite.
std::optional<Matrix> inverse_of(Matrix a);
/// Given the Gram matrix x†x of some vectors x, returns t such that the columns of x t are
/// orthonormal: t† gram t = 1. Eigenvectors of `gram` whose eigenvalue is at most `drop` are left
/// out, so t may have fewer columns than rows.
Matrix orthonormaliser(const Matrix& gram, double drop);

/// The lower triangular L of a = L L†, and its inverse.
struct Cholesky {
  /// Reads only the lower triangle. Throws Error unless the matrix is positive definite.
  explicit Cholesky(Matrix a);

  /// L⁻¹ b L⁻†.
  Matrix reduced(const Matrix& b) const { return inverse * Matrix(b * inverse.adjoint()); }

  Matrix factor;
  Matrix inverse;
};

/// Adds `columns` at the right of `to`. If `to` has no columns yet, its number of rows is ignored.
void append_columns(Matrix& to, const Matrix& columns);

}  // namespace gyrowave

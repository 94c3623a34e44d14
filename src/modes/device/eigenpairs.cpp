#include "gyrowave/modes/device/eigenpairs.hpp"

#include <fmt/format.h>
#include <slepceps.h>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::modes {
namespace {

/// The operator (K − σM)⁻¹M, as SLEPc calls it.
PetscErrorCode apply_inverted_pencil(Mat matrix, Vec x, Vec y) {
  return parallel::guarded([&] {
    const DevicePencil* pencil = nullptr;
    parallel::check(MatShellGetContext(matrix, static_cast<void*>(&pencil)));
    Vector values = pencil->times(&TileForms::mass, parallel::ReadEntries(x).vector());
    pencil->solve(values);
    parallel::WriteEntries(y).vector() = values;
  });
}

/// PETSc's vectors over the columns of a matrix, which keeps the entries.
struct ColumnVecs {
  explicit ColumnVecs(Matrix& columns) : handles(columns.cols()) {
    for (Index j = 0; j < columns.cols(); ++j)
      parallel::check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1,
                                            parallel::petsc_size(columns.rows()),
                                            columns.col(j).data(), handles[j].out()));
    raw.assign(handles.begin(), handles.end());
  }

  std::vector<parallel::VecHandle> handles;
  std::vector<Vec> raw;
};

/// One Krylov-Schur run with the factored pencil, for the `wanted` eigenvalues nearest to the shift
/// apart from those of the invariant subspace `known`. It returns the orthonormal vectors that
/// extend that subspace, which may be more or fewer than wanted.
Matrix nearest_schur_vectors(DevicePencil& pencil, Matrix& known, Index wanted) {
  using parallel::check;
  constexpr double kResidual = 1e-7;      // relative; a frequency's error goes as its square
  constexpr Index kSpareVectors = 20;     // beyond twice the number wanted, which is SLEPc's advice
  constexpr PetscInt kMostRestarts = 50;  // a safe margin; a few are usual
  const PetscInt n = parallel::petsc_size(pencil.size());
  parallel::Handle<Mat, MatDestroy> inverted;
  check(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, &pencil, inverted.out()));
  parallel::set_product(inverted, apply_inverted_pencil);

  Matrix start = Matrix::NullaryExpr(n, 1, [&](Index i, Index /*j*/) {
    return Complex(hashed_uniform({known.cols(), i, 0}) - 0.5,
                   hashed_uniform({known.cols(), i, 1}) - 0.5);
  });
  ColumnVecs first(start);
  ColumnVecs deflated(known);
  parallel::Handle<EPS, EPSDestroy> eps;
  check(EPSCreate(PETSC_COMM_SELF, eps.out()));
  check(EPSSetOperators(eps, inverted, nullptr));
  check(EPSSetProblemType(eps, EPS_NHEP));
  check(EPSSetType(eps, EPSKRYLOVSCHUR));
  check(EPSSetWhichEigenpairs(eps, EPS_LARGEST_MAGNITUDE));
  check(EPSSetDimensions(eps, parallel::petsc_size(wanted),
                         parallel::petsc_size(2 * wanted + kSpareVectors), PETSC_DEFAULT));
  check(EPSSetTolerances(eps, kResidual, kMostRestarts));
  check(EPSSetInitialSpace(eps, 1, first.raw.data()));
  if (known.cols() > 0)
    check(EPSSetDeflationSpace(eps, parallel::petsc_size(known.cols()), deflated.raw.data()));
  check(EPSSolve(eps));

  PetscInt converged = 0;
  check(EPSGetConverged(eps, &converged));
  Matrix found(n, converged);
  if (converged > 0) check(EPSGetInvariantSubspace(eps, ColumnVecs(found).raw.data()));
  return found;
}

/// The Rayleigh-Ritz method: the pencil's eigenpairs within the span of `basis`, for the
/// eigenvalues in `levels`. The vectors are given as combinations of the basis.
HermitianEigen ritz_pairs_within(const DevicePencil& pencil, const Matrix& basis, Interval levels) {
  constexpr Index kColumnsAtOnce = 16;  // so that the products need little memory
  const auto projected = [&](Matrix TileForms::*form) {
    Matrix small(basis.cols(), basis.cols());
    for (Index first = 0; first < basis.cols(); first += kColumnsAtOnce) {
      Matrix products(basis.rows(), std::min(kColumnsAtOnce, basis.cols() - first));
      for (Index j = 0; j < products.cols(); ++j)
        products.col(j) = pencil.times(form, basis.col(first + j));
      small.middleCols(first, products.cols()).noalias() = basis.adjoint() * products;
    }
    return small;
  };
  const Matrix to_orthonormal = orthonormaliser(projected(&TileForms::mass), 0);
  const HermitianEigen all =
      eigh(to_orthonormal.adjoint() * Matrix(projected(&TileForms::stiffness) * to_orthonormal));
  const Index first = (all.values.array() < levels.low).count();
  const Index count = (all.values.array() < levels.high).count() - first;
  return {all.values.segment(first, count), to_orthonormal * all.vectors.middleCols(first, count)};
}

}  // namespace

RangeModes modes_in_range(DevicePencil& pencil, Interval range) {
  // The shift lies off the real axis by this share of the range. So no block of tiles can resonate
  // at it, and the eigenvalues in the range are still the nearest to it.
  constexpr double kOffAxis = 0.02;
  constexpr Index kFewUnknowns = 64;
  RangeModes modes{{range, pencil.count_below(range.low)}, {}};
  const Index count = pencil.count_below(range.high) - modes.spectrum.below;
  if (count == 0) return modes;

  const Interval levels{level_of(range.low), level_of(range.high)};
  Matrix basis(pencil.size(), 0);
  HermitianEigen pairs;
  if (pencil.size() <= 4 * count + kFewUnknowns) {  // a Krylov space would be most of the whole
    basis.setIdentity(pencil.size(), pencil.size());
    pairs = ritz_pairs_within(pencil, basis, levels);
  } else {
    pencil.factor({levels.middle(), kOffAxis * levels.width()});
    // One run may see only one mode of a degenerate set. The next is kept clear of those found.
    for (Index before = -1; before < pairs.values.size() && pairs.values.size() < count;) {
      before = pairs.values.size();
      const Matrix found = nearest_schur_vectors(pencil, basis, count - before);
      if (found.cols() == 0) break;
      append_columns(basis, found);
      pairs = ritz_pairs_within(pencil, basis, levels);
    }
  }
  if (pairs.values.size() != count)
    throw Error(fmt::format("the eigensolver found {} modes where the inertia counts {}",
                            pairs.values.size(), count));
  for (const double level : pairs.values)
    modes.spectrum.frequencies.push_back(std::sqrt(level) / kTwoPi);
  modes.vectors = basis * pairs.vectors;
  return modes;
}

}  // namespace gyrowave::modes

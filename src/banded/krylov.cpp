#include "gyrowave/banded/krylov.hpp"

#include <slepceps.h>
#include "gyrowave/banded/hermitian_band.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/flush_to_zero.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::banded {

namespace {

using parallel::check;
using EpsHandle = parallel::Handle<EPS, EPSDestroy>;
using MatHandle = parallel::Handle<Mat, MatDestroy>;

/// A Vec over entries that PETSc does not own.
parallel::VecHandle vec_over(const Partition& partition, const Complex* entries) {
  parallel::VecHandle vec;
  check(VecCreateMPIWithArray(partition.comm.raw(), 1, parallel::petsc_size(partition.mine.size()),
                              PETSC_DECIDE, entries, vec.out()));
  return vec;
}

EpsHandle make_solver(const Partition& partition, Mat matrix, EPSType type, bool hermitian) {
  EpsHandle eps;
  check(EPSCreate(partition.comm.raw(), eps.out()));
  check(EPSSetOperators(eps, matrix, nullptr));
  check(EPSSetProblemType(eps, hermitian ? EPS_HEP : EPS_NHEP));
  check(EPSSetType(eps, type));
  return eps;
}

/// The converged pairs whose eigenvalue has at least this modulus, by ascending real part.
GeneralEigen converged_pairs(const Partition& partition, EPS eps, double least) {
  PetscInt count = 0;
  check(EPSGetConverged(eps, &count));
  Vector values(count);
  std::vector<PetscInt> order;
  for (PetscInt i = 0; i < count; ++i) {
    check(EPSGetEigenvalue(eps, i, &values[i], nullptr));
    if (std::abs(values[i]) >= least) order.push_back(i);
  }
  std::ranges::stable_sort(order, {}, [&](PetscInt i) { return values[i].real(); });
  GeneralEigen pairs{values(order), Matrix(partition.mine.size(), std::ssize(order))};
  for (Index j = 0; j < pairs.values.size(); ++j)
    check(EPSGetEigenvector(eps, order[j], vec_over(partition, &pairs.vectors(0, j)), nullptr));
  return pairs;
}

/// SLEPc's callbacks, and the state that they share.
struct KrylovCallbacks {
  static constexpr double kUnset = 1e300;

  const Factors& lu;
  double threshold;  // 1 / radius: a Ritz value θ of smaller modulus lies outside the disc
  double least_bound = kUnset;  // the least |θ| + residual since the last restart
  bool exhausted = false;       // whether the disc holds no further eigenvalue

  static PetscErrorCode apply(Mat matrix, Vec x, Vec y) {
    return parallel::guarded([&] {
      KrylovCallbacks* self = nullptr;
      check(MatShellGetContext(matrix, static_cast<void*>(&self)));
      check(VecCopy(x, y));
      self->lu.solve(parallel::WriteEntries(y).span().data());
    });
  }

  /// The convergence test. SLEPc calls it for the Ritz values in order of falling modulus, up to
  /// the first that has not converged.
  static PetscErrorCode measure(EPS /*eps*/, PetscScalar theta, PetscScalar /*unused*/,
                                PetscReal residual, PetscReal* error, void* context) {
    auto* self = static_cast<KrylovCallbacks*>(context);
    *error = residual / std::abs(theta);
    self->least_bound = std::min(self->least_bound, std::abs(theta) + residual);
    return parallel::kSuccess;
  }

  /// The stopping test. The search ends once a Ritz value lies outside the disc by more than its
  /// residual.
  static PetscErrorCode stop(EPS eps, PetscInt restarts, PetscInt most, PetscInt converged,
                             PetscInt wanted, EPSConvergedReason* reason, void* context) {
    auto* self = static_cast<KrylovCallbacks*>(context);
    self->exhausted = std::exchange(self->least_bound, kUnset) < self->threshold;
    if (!self->exhausted)
      return EPSStoppingBasic(eps, restarts, most, converged, wanted, reason, nullptr);
    *reason = EPS_CONVERGED_USER;
    return parallel::kSuccess;
  }
};

}  // namespace

GeneralEigen whole_spectrum(const BandOperator& a, bool hermitian) {
  if (hermitian) return hermitian_pairs(a, {0, a.size});
  const Partition partition = Partition::whole(a.size);
  Matrix entries = a.dense();
  const PetscInt n = parallel::petsc_size(a.size);
  MatHandle matrix;
  check(MatCreateSeqDense(PETSC_COMM_SELF, n, n, entries.data(), matrix.out()));
  const EpsHandle eps = make_solver(partition, matrix, EPSLAPACK, false);
  check(EPSSetDimensions(eps, n, PETSC_DEFAULT, PETSC_DEFAULT));
  // Calling all eigenvalues equal keeps SLEPc from sorting the Schur form, which would take as long
  // as finding it.
  const auto all_alike = [](PetscScalar, PetscScalar, PetscScalar, PetscScalar, PetscInt* order,
                            void*) -> PetscErrorCode {
    *order = 0;
    return parallel::kSuccess;
  };
  check(EPSSetEigenvalueComparison(eps, all_alike, nullptr));
  check(EPSSolve(eps));
  GeneralEigen pairs = converged_pairs(partition, eps, 0);
  if (pairs.values.size() != a.size) throw Error("the dense eigensolver did not converge");
  pairs.vectors.colwise().normalize();
  return pairs;
}

std::optional<Matrix> DiscSearch::run(const Matrix& known, const Vector& start) const {
  // A slow run is given up early, since cutting the slice brings the shift nearer to the
  // eigenvalues, which helps more than further restarts.
  constexpr PetscInt kHermitianRestarts = 5;
  constexpr PetscInt kGeneralRestarts = 10;
  // The Krylov basis has twice as many vectors as are wanted, as SLEPc advises, and at least this
  // many spare ones.
  constexpr PetscInt kLeastSpareVectors = 10;
  constexpr double kTolerance = 1e-12;  // of the relative residual; Slice::rounding rests on it
  const FlushToZero flush;
  KrylovCallbacks callbacks{lu, 1 / radius};
  const PetscInt local = parallel::petsc_size(partition.mine.size());
  MatHandle inverse;
  check(MatCreateShell(partition.comm.raw(), local, local, PETSC_DETERMINE, PETSC_DETERMINE,
                       &callbacks, inverse.out()));
  parallel::set_product(inverse, &KrylovCallbacks::apply);
  const EpsHandle eps = make_solver(partition, inverse, EPSKRYLOVSCHUR, hermitian);
  const auto count = static_cast<PetscInt>(wanted);
  check(EPSSetDimensions(eps, count, count + std::max(count, kLeastSpareVectors), PETSC_DEFAULT));
  check(EPSSetTolerances(eps, kTolerance, hermitian ? kHermitianRestarts : kGeneralRestarts));
  check(EPSSetConvergenceTestFunction(eps, &KrylovCallbacks::measure, &callbacks, nullptr));
  check(EPSSetStoppingTestFunction(eps, &KrylovCallbacks::stop, &callbacks, nullptr));
  check(EPSSetFromOptions(eps));

  std::vector<parallel::VecHandle> owners;
  owners.push_back(vec_over(partition, start.data()));
  for (Index j = 0; j < known.cols(); ++j) owners.push_back(vec_over(partition, &known(0, j)));
  std::vector<Vec> vecs(owners.begin(), owners.end());
  check(EPSSetInitialSpace(eps, 1, vecs.data()));
  check(EPSSetDeflationSpace(eps, static_cast<PetscInt>(known.cols()), vecs.data() + 1));
  check(EPSSolve(eps));

  Matrix found = converged_pairs(partition, eps, callbacks.threshold).vectors;
  return callbacks.exhausted || found.cols() >= wanted ? std::optional(std::move(found))
                                                       : std::nullopt;
}

}  // namespace gyrowave::banded

#include "gyrowave/tiles/solver/sparse_lu.hpp"

#include <fmt/format.h>

#include "gyrowave/parallel/failure.hpp"

namespace gyrowave::tiles {

using parallel::check;

#if defined(PETSC_HAVE_MUMPS)
namespace {

// MUMPS's controls, by their numbers in its manual.
constexpr PetscInt kOrdering = 7;
constexpr PetscInt kScaling = 8;
constexpr PetscInt kSpareMemoryPercent = 14;

void choose_mumps(PC lu) {
  constexpr PetscInt kMinimumFill = 2;
  Mat factors = nullptr;
  check(PCFactorSetMatSolverType(lu, MATSOLVERMUMPS));
  check(PCFactorSetUpMatSolverType(lu));
  check(PCFactorGetMatrix(lu, &factors));
  check(MatMumpsSetIcntl(factors, kOrdering, kMinimumFill));
  check(MatMumpsSetIcntl(factors, kScaling, 0));  // the edge modes are scaled alike already
}

/// Pivoting may need more room than the ordering foresaw. False if it has been given a great deal
/// already.
bool give_more_room(PC lu) {
  constexpr PetscInt kMostPercent = 500;
  Mat factors = nullptr;
  PetscInt percent = 0;
  check(PCFactorGetMatrix(lu, &factors));
  check(MatMumpsGetIcntl(factors, kSpareMemoryPercent, &percent));
  check(MatMumpsSetIcntl(factors, kSpareMemoryPercent, 2 * percent + 20));
  check(MatFactorClearError(factors));
  return percent < kMostPercent;
}

}  // namespace

bool can_share_factorisation() { return true; }
#else
namespace {

void choose_mumps(PC /*lu*/) {}
bool give_more_room(PC /*lu*/) { return false; }

}  // namespace

bool can_share_factorisation() { return false; }
#endif

SparseLu::SparseLu(const parallel::Communicator& comm, Index size,
                   const std::vector<PetscInt>& unknowns) {
  const PetscInt owned = parallel::petsc_size(size);
  check(MatCreate(comm.raw(), matrix_.out()));
  check(MatSetSizes(matrix_, owned, owned, PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(matrix_, MATAIJ));
  std::vector<PetscInt> rows;
  std::vector<PetscInt> columns;
  for (const PetscInt column : unknowns) {
    rows.insert(rows.end(), unknowns.begin(), unknowns.end());
    columns.resize(rows.size(), column);
  }
  check(MatSetPreallocationCOO(matrix_, std::ssize(rows), rows.data(), columns.data()));
  check(MatCreateVecs(matrix_, solution_.out(), right_side_.out()));

  PC lu = nullptr;
  check(KSPCreate(comm.raw(), ksp_.out()));
  check(KSPSetOptionsPrefix(ksp_, "steady_"));
  check(KSPSetOperators(ksp_, matrix_, matrix_));
  check(KSPSetType(ksp_, KSPPREONLY));
  check(KSPGetPC(ksp_, &lu));
  check(PCSetType(lu, PCLU));
  choose_mumps(lu);
  check(KSPSetFromOptions(ksp_));
}

void SparseLu::factor(const Matrix& block) {
  PC lu = nullptr;
  check(KSPGetPC(ksp_, &lu));
  for (;;) {
    PCFailedReason reason = PC_NOERROR;
    check(MatSetValuesCOO(matrix_, block.data(), INSERT_VALUES));
    check(KSPSetUp(ksp_));
    check(PCGetFailedReason(lu, &reason));
    if (reason == PC_NOERROR) return;
    if (reason != PC_FACTOR_OUTMEMORY) throw Error("its equations are singular");
    if (!give_more_room(lu))
      throw Error(fmt::format("{} in the factorisation", parallel::kOutOfMemory));
    check(PCSetFailedReason(lu, PC_NOERROR));
  }
}

Vector SparseLu::solve(const Vector& right_side) {
  parallel::WriteEntries(right_side_).vector() = right_side;
  check(KSPSolve(ksp_, right_side_, solution_));
  return parallel::ReadEntries(solution_).vector();
}

}  // namespace gyrowave::tiles

#include "gyrowave/tiles/solver/two_level.hpp"

namespace gyrowave::tiles {

using parallel::check;

TwoLevelSolver::TwoLevelSolver(const parallel::Communicator& comm, EdgeOperator& equations,
                               DirectSolver& coarse)
    : equations_(equations),
      coarse_(coarse),
      high_inverses_(equations.diagonal()
                         .tail(equations.size() - equations.numbering().owned(coarse.degree()))
                         .cwiseInverse()) {
  // The correction serves as the estimate of the error, so what is left is this share of that.
  constexpr double kReduction = 3e-3;
  // It takes about five. After so many, factoring the high degree is quicker.
  constexpr PetscInt kMostIterations = 40;
  const PetscInt size = parallel::petsc_size(equations.size());
  check(
      MatCreateShell(comm.raw(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, this, shell_.out()));
  parallel::set_product(shell_, [](Mat shell, Vec x, Vec y) {
    return parallel::guarded([&] {
      TwoLevelSolver* self = nullptr;
      check(MatShellGetContext(shell, static_cast<void*>(&self)));
      const Vector product =
          self->preconditioned(self->equations_.times(parallel::ReadEntries(x).vector()));
      parallel::WriteEntries(y).vector() = product;
    });
  });
  check(MatCreateVecs(shell_, correction_.out(), residual_.out()));
  PC none = nullptr;
  check(KSPCreate(comm.raw(), ksp_.out()));
  check(KSPSetOperators(ksp_, shell_, shell_));
  check(KSPSetType(ksp_, KSPGMRES));
  check(KSPGMRESSetRestart(ksp_, kMostIterations));
  check(KSPGetPC(ksp_, &none));
  check(PCSetType(none, PCNONE));  // the shell has the preconditioner in it
  check(KSPSetTolerances(ksp_, kReduction, std::numeric_limits<double>::min(), PETSC_DEFAULT,
                         kMostIterations));
}

Vector TwoLevelSolver::preconditioned(const Vector& residual) {
  const Index high = high_inverses_.size();
  const Index low = residual.size() - high;
  Vector result(residual.size());
  result << Vector::Zero(low), residual.tail(high).cwiseProduct(high_inverses_);
  result.head(low) =
      coarse_.solve(residual.head(low) - equations_.times(result, coarse_.degree()).head(low));
  return result;
}

bool TwoLevelSolver::improve(const Vector& right_side, Vector& solution) {
  if (equations_.numbering().total(equations_.degree()) == 0) return true;
  const Vector residual = preconditioned(right_side - equations_.times(solution));
  parallel::WriteEntries(residual_).vector() = residual;
  check(KSPSolve(ksp_, residual_, correction_));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(ksp_, &reason));
  if (reason <= 0) return false;
  solution += parallel::ReadEntries(correction_).vector();
  return true;
}

}  // namespace gyrowave::tiles

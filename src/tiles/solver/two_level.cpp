#include "gyrowave/tiles/solver/two_level.hpp"

namespace gyrowave::tiles {

using parallel::check;

namespace {

/// It takes about five. After so many, factoring the high degree is quicker.
constexpr PetscInt kMostIterations = 40;

}  // namespace

TwoLevelSolver::TwoLevelSolver(const parallel::Communicator& comm, EdgeOperator& equations,
                               DirectSolver& coarse)
    : comm_(comm),
      equations_(equations),
      coarse_(coarse),
      high_inverses_(equations.diagonal()
                         .tail(equations.size() - equations.numbering().owned(coarse.degree()))
                         .cwiseInverse()) {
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

bool TwoLevelSolver::improve(const Vector& right_side, Vector& solution, double tolerance) {
  if (equations_.numbering().total(equations_.degree()) == 0) return true;
  const Vector residual = preconditioned(right_side - equations_.times(solution));
  parallel::WriteEntries(residual_).vector() = residual;
  // The preconditioned residual is about the error. The correction serves as the estimate of the
  // error, so a small share of it may be left. Much of it lies next to the currents, though, where
  // the field never settles; so what is left must also be well within the tolerance.
  constexpr double kShareOfCorrection = 3e-3;
  constexpr double kShareOfTolerance = 0.01;
  const double allowed =
      kShareOfTolerance * tolerance *
      std::sqrt(comm_.sum(solution.squaredNorm()) / comm_.sum(residual.squaredNorm()));
  check(KSPSetTolerances(ksp_, allowed < kShareOfCorrection ? allowed : kShareOfCorrection,
                         std::numeric_limits<double>::min(), PETSC_DEFAULT, kMostIterations));
  check(KSPSolve(ksp_, residual_, correction_));
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(ksp_, &reason));
  if (reason <= 0) return false;
  solution += parallel::ReadEntries(correction_).vector();
  return true;
}

}  // namespace gyrowave::tiles

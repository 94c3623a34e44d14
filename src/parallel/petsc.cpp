#include "gyrowave/parallel/petsc.hpp"

#include <fmt/format.h>

#include "gyrowave/parallel/failure.hpp"

namespace gyrowave::parallel {
namespace {

/// What is known of the latest failure within PETSc, until `check` throws it.
struct PendingFailure {
  std::string message;
  std::exception_ptr exception;
  bool in_allocation = false;
};

PendingFailure& pending_failure() {
  static PendingFailure failure;
  return failure;
}

/// The type to which callbacks are cast differs between versions of PETSc, so it is deduced.
template <class Operation>
PetscErrorCode set_operation(PetscErrorCode (*set)(Mat, MatOperation, Operation), Mat shell,
                             MatOperation which, void (*callback)()) {
  return set(shell, which, reinterpret_cast<Operation>(callback));
}

}  // namespace

void check(PetscErrorCode code) {
  if (code == kSuccess) return;
  const PendingFailure failure = std::exchange(pending_failure(), {});
  if (failure.exception) std::rethrow_exception(failure.exception);
  if (code == PETSC_ERR_MEM || failure.in_allocation)
    throw std::runtime_error(fmt::format("{} in PETSc", kOutOfMemory));
  throw std::runtime_error(
      fmt::format("PETSc error {}: {}", static_cast<int>(code), failure.message));
}

PetscErrorCode remember_error(MPI_Comm /*comm*/, int /*line*/, const char* function,
                              const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                              const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL) {
    pending_failure().message =
        fmt::format("{} (in {})", message != nullptr ? message : "", function);
    // PETSc 3.18's allocator passes a line number in place of PETSC_ERR_MEM.
    const std::string_view name = function != nullptr ? function : "";
    pending_failure().in_allocation = name == "PetscMallocAlign" || name == "PetscReallocAlign";
  }
  return code;
}

PetscErrorCode remember_exception() {
  pending_failure().exception = std::current_exception();
  return PETSC_ERR_LIB;
}

void set_product(Mat shell, PetscErrorCode (*multiply)(Mat, Vec x, Vec y)) {
  check(set_operation(MatShellSetOperation, shell, MATOP_MULT,
                      reinterpret_cast<void (*)()>(multiply)));
}

PetscInt petsc_size(Index size) {
  if (size > PETSC_MAX_INT) {
    throw Error(fmt::format("{} unknowns need a PETSc built with 64-bit indices", size));
  }
  return static_cast<PetscInt>(size);
}

}  // namespace gyrowave::parallel

// Owners of PETSc handles, and PETSc's errors as exceptions.
#pragma once

#include <petscmat.h>
#include <petscvec.h>

#include <exception>
#include <span>
#include <type_traits>
#include <utility>

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/types.hpp"

namespace gyrowave::parallel {

static_assert(std::is_same_v<PetscScalar, Complex>, "gyrowave needs complex double PETSc scalars");

/// PETSc's code for success. PETSC_SUCCESS exists only from version 3.19 on, and from then a plain
/// 0 may be refused as an error code. This works with every version.
inline constexpr PetscErrorCode kSuccess{};

/// Throws unless a PETSc call succeeded. If one of our callbacks threw, that exception is rethrown;
/// otherwise the exception carries PETSc's message.
void check(PetscErrorCode code);

/// A PETSc error handler that prints nothing, and saves the message for `check`.
PetscErrorCode remember_error(MPI_Comm comm, int line, const char* function, const char* file,
                              PetscErrorCode code, PetscErrorType type, const char* message,
                              void* context);

/// For use in a catch block: saves the exception for `check`, and returns a PETSc error code.
PetscErrorCode remember_exception();

/// Runs the body of a callback from PETSc. An exception must not pass through PETSc's C code, so it
/// is turned into an error code here, and `check` rethrows it.
template <class Body>
PetscErrorCode guarded(Body&& body) noexcept {
  try {
    body();
    return kSuccess;
  } catch (...) {
    return remember_exception();
  }
}

/// Converts a size to PETSc's integer type, which may have 32 bits. Throws Error if it does not
/// fit.
PetscInt petsc_size(Index size);

/// Sets the function that computes y = A x for a shell matrix, which is PETSc's name for a
/// matrix-free operator.
void set_product(Mat shell, PetscErrorCode (*multiply)(Mat, Vec x, Vec y));

/// Owns a PETSc or SLEPc object. Destruction is collective.
template <class T, PetscErrorCode (*Destroy)(T*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : raw_(std::exchange(other.raw_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(raw_, other.raw_);
    return *this;
  }
  ~Handle() {
    if (raw_ != nullptr && !unwinding_alone()) static_cast<void>(Destroy(&raw_));
  }

  operator T() const { return raw_; }
  /// The output argument for a function such as VecCreate.
  T* out() { return &raw_; }

 private:
  T raw_ = nullptr;
};

using VecHandle = Handle<Vec, VecDestroy>;

/// Access to this rank's entries of a PETSc vector, for as long as this object exists. T is Complex
/// to write them, or const Complex to read them.
template <class T>
class LocalEntries {
 public:
  explicit LocalEntries(Vec vec) : vec_(vec) {
    check(VecGetLocalSize(vec, &size_));
    if constexpr (std::is_const_v<T>) {
      check(VecGetArrayRead(vec, &data_));
    } else {
      check(VecGetArray(vec, &data_));
    }
  }
  ~LocalEntries() {
    if constexpr (std::is_const_v<T>) {
      static_cast<void>(VecRestoreArrayRead(vec_, &data_));
    } else {
      static_cast<void>(VecRestoreArray(vec_, &data_));
    }
  }
  LocalEntries(const LocalEntries&) = delete;
  LocalEntries& operator=(const LocalEntries&) = delete;

  std::span<T> span() const { return {data_, static_cast<std::size_t>(size_)}; }
  auto vector() const {
    return Eigen::Map<std::conditional_t<std::is_const_v<T>, const Vector, Vector>>(data_, size_);
  }

 private:
  Vec vec_;
  T* data_ = nullptr;
  PetscInt size_ = 0;
};

using ReadEntries = LocalEntries<const Complex>;
using WriteEntries = LocalEntries<Complex>;

}  // namespace gyrowave::parallel

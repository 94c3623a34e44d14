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

/// The code for no error. PETSc names it from 3.19 on, when a plain 0 may no longer convert to one.
inline constexpr PetscErrorCode kSuccess{};

/// Throws if code is not zero: the exception that a callback met, or else PETSc's message.
void check(PetscErrorCode code);

/// The PETSc error handler that keeps the message for check.
PetscErrorCode remember_error(MPI_Comm comm, int line, const char* function, const char* file,
                              PetscErrorCode code, PetscErrorType type, const char* message,
                              void* context);

/// Keeps the exception in flight for check, and returns a PETSc error code.
PetscErrorCode remember_exception();

/// Runs the body of a callback. An exception must not cross PETSc's C frames.
template <class Body>
PetscErrorCode guarded(Body&& body) noexcept {
  try {
    body();
    return kSuccess;
  } catch (...) {
    return remember_exception();
  }
}

/// A size as PETSc takes it. Throws if it does not fit this build's indices.
PetscInt petsc_size(Index size);

/// Gives a shell matrix its product y = A x.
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
    if (raw_ != nullptr && !unwinding_alone()) Destroy(&raw_);
  }

  operator T() const { return raw_; }
  /// Where a PETSc constructor puts the new object.
  T* out() { return &raw_; }

 private:
  T raw_ = nullptr;
};

using VecHandle = Handle<Vec, VecDestroy>;

/// This rank's entries of a Vec while the view lives; T is Complex or const Complex.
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
      VecRestoreArrayRead(vec_, &data_);
    } else {
      VecRestoreArray(vec_, &data_);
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

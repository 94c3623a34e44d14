// LAPACK's C interface, with std::complex as its complex type. It defines macros, so include it
// only from source files.
#pragma once

#include <complex>
#include <string>

#if defined(GYROWAVE_USE_MKL)
#define MKL_Complex8 std::complex<float>
#define MKL_Complex16 std::complex<double>
#include <mkl_lapacke.h>
#else
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>
#endif

#include "gyrowave/core/error.hpp"

namespace gyrowave {

/// Throws Error unless `info`, the status that a routine returned, is zero.
inline void check_lapack(lapack_int info, const char* routine) {
  if (info != 0) {
    throw Error(std::string("LAPACK's ") + routine + " failed with code " + std::to_string(info));
  }
}

inline lapack_int lapack_size(std::ptrdiff_t n) { return static_cast<lapack_int>(n); }

}  // namespace gyrowave

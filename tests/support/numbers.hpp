// Random matrices and comparisons. They need no MPI, so the tests of the kernels use them too.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::fixtures {

Matrix random_matrix(int seed, Index rows, Index columns);

/// The message of the Error that the work throws; empty if it throws none.
std::string error_of(const std::function<void()>& work);
/// The largest modulus of a difference; infinite if the shapes differ or an entry is NaN.
double distance(const Matrix& a, const Matrix& b);
double distance(const std::vector<Complex>& a, const std::vector<Complex>& b);

}  // namespace gyrowave::fixtures

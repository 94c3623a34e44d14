#include "support/numbers.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"

namespace gyrowave::fixtures {

Matrix random_matrix(int seed, Index rows, Index columns) {
  return Matrix::NullaryExpr(rows, columns, [=](Index i, Index j) {
    return Complex(hashed_uniform({seed, i, j, 0}) - 0.5, hashed_uniform({seed, i, j, 1}) - 0.5);
  });
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

double distance(const Matrix& a, const Matrix& b) {
  if (a.rows() != b.rows() || a.cols() != b.cols() || !(a - b).allFinite()) {
    return std::numeric_limits<double>::infinity();
  }
  return a.size() == 0 ? 0 : (a - b).cwiseAbs().maxCoeff();
}

double distance(const std::vector<Complex>& a, const std::vector<Complex>& b) {
  return distance(Eigen::Map<const Vector>(a.data(), std::ssize(a)),
                  Eigen::Map<const Vector>(b.data(), std::ssize(b)));
}

}  // namespace gyrowave::fixtures

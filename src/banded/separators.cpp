#include "gyrowave/banded/separators.hpp"

namespace gyrowave::banded {

Separators::Separators(const parallel::Communicator& comm, Matrix block)
    : comm_(comm), width_(block.rows() / 2) {
  const Index w = width_;
  for (int step = 1; step < comm.size() && parent_ < 0; step *= 2) {
    if (comm.rank() % (2 * step) != 0) {
      parent_ = comm.rank() - step;
      comm.send(parent_, {block.data(), block.data() + block.size()});
    } else if (const int child = comm.rank() + step; child < comm.size()) {
      Matrix next(2 * w, 2 * w);
      comm.receive(child, {next.data(), next.data() + next.size()});
      mergers_.push_back({child, merge(block, next)});
      block = mergers_.back().factors.bottomRightCorner(2 * w, 2 * w);
    }
  }
}

Matrix Separators::merge(const Matrix& first, const Matrix& second) {
  const Index w = width_;
  Matrix a(3 * w, 3 * w);
  a << first.bottomRightCorner(w, w) + second.topLeftCorner(w, w), first.bottomLeftCorner(w, w),
      second.topRightCorner(w, w), first.topRightCorner(w, w), first.topLeftCorner(w, w),
      Matrix::Zero(w, w), second.bottomLeftCorner(w, w), Matrix::Zero(w, w),
      second.bottomRightCorner(w, w);
  for (Index k = 0; k < w; ++k) {
    const Index rest = 3 * w - 1 - k;
    a(k, k) = inverse_pivot(a(k, k));
    below_ += a(k, k).real() < 0 ? 1 : 0;
    a.col(k).tail(rest) *= a(k, k);
    growth_ = std::max(growth_, a.col(k).tail(rest).lpNorm<Eigen::Infinity>());
    for (Index j = k + 1; j < 3 * w; ++j) a.col(j).tail(rest) -= a(k, j) * a.col(k).tail(rest);
  }
  return a;
}

Vector Separators::solve(Vector ends) const {
  const Index w = width_;
  const auto all = [](Vector& x) { return std::span(x.data(), x.size()); };
  std::vector<Vector> middles;
  Vector other(2 * w);
  Vector x(3 * w);
  for (const auto& [child, factors] : mergers_) {
    comm_.receive(child, all(other));
    x << ends.tail(w) + other.head(w), ends.head(w), other.tail(w);
    for (Index k = 0; k < w; ++k)
      x.tail(3 * w - 1 - k) -= x[k] * factors.col(k).tail(3 * w - 1 - k);
    middles.emplace_back(x.head(w));
    ends = x.tail(2 * w);
  }
  // The root is left with the ends of the whole matrix, where there are no separators.
  if (parent_ >= 0) {
    comm_.send(parent_, all(ends));
    comm_.receive(parent_, all(ends));
  }
  for (std::size_t level = mergers_.size(); level-- > 0;) {
    const auto& [child, factors] = mergers_[level];
    x << middles[level], ends;
    for (Index k = w - 1; k >= 0; --k) {
      const Index rest = 3 * w - 1 - k;
      x[k] = factors(k, k) *
             (x[k] - factors.row(k).tail(rest).transpose().cwiseProduct(x.tail(rest)).sum());
    }
    other << x.head(w), x.tail(w);
    comm_.send(child, all(other));
    ends.tail(w) = x.head(w);
  }
  return ends;
}

}  // namespace gyrowave::banded

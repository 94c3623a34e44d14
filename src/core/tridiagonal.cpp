#include "gyrowave/core/tridiagonal.hpp"

#include <Eigen/Eigenvalues>

#include <cstring>
#include "gyrowave/core/lapack.hpp"
#include "gyrowave/core/shuffle.hpp"

namespace gyrowave {
namespace {

/// The matrix is stored in panels of this many rows, as four doubles fill an AVX2 register.
constexpr Index kPanelRows = 4;

/// A SIMD vector: the real parts, or the imaginary parts, of four complex numbers.
using Parts [[gnu::vector_size(8 * kPanelRows)]] = double;

/// Four consecutive entries of a column, with their real and imaginary parts stored apart.
struct alignas(8 * kPanelRows) Panel {
  Parts re;
  Parts im;
};

[[gnu::always_inline]] inline Panel panel_at(const Complex* z) {
  return {Parts{z[0].real(), z[1].real(), z[2].real(), z[3].real()},
          Parts{z[0].imag(), z[1].imag(), z[2].imag(), z[3].imag()}};
}

[[gnu::always_inline]] inline void store_panel(const Panel& panel, Complex* z) {
  Panel pairs;
  shuffle<0, 4, 1, 5>(panel.re, panel.im, pairs.re);
  shuffle<2, 6, 3, 7>(panel.re, panel.im, pairs.im);
  std::memcpy(static_cast<void*>(z), &pairs, sizeof(pairs));
}

/// to += x (re + i im)
[[gnu::always_inline]] inline void add_product(Panel& to, const Panel& x, double re, double im) {
  to.re = to.re + x.re * re - x.im * im;
  to.im = to.im + x.im * re + x.re * im;
}

/// Only the lower triangle is stored: for each block of four rows, one Panel for every column up to
/// the end of its 4 × 4 diagonal block. This is the index of the first Panel of the block that
/// holds `row`.
Index start_of(Index row) { return row / kPanelRows * (row / kPanelRows + 1) / 2 * kPanelRows; }

/// One pass over the rows and columns from `first` on. It applies the previous reflection, a −= v
/// w† + w v†, and forms the product p = a u for the next one. The vectors are padded to whole
/// panels.
struct Pass {
  Panel* a;
  Index size;
  Index first;
  const Complex* v;
  const Complex* w;
  const Complex* u;
  Complex* p;
  Panel* mirrored;  // workspace for the terms of p from the upper triangle, which is not stored

  [[gnu::always_inline]] void run() const {
    for (Index row = first - first % kPanelRows; row < size; row += kPanelRows) {
      const Panel vs = panel_at(v + row);
      const Panel ws = panel_at(w + row);
      const Panel us = panel_at(u + row);
      Panel sum{};
      Panel* entries = a + start_of(row);
      for (Index j = first; j < row + kPanelRows; ++j) {
        Panel x{entries[j].re, entries[j].im};
        add_product(x, vs, -w[j].real(), w[j].imag());
        add_product(x, ws, -v[j].real(), v[j].imag());
        add_product(sum, x, u[j].real(), u[j].imag());
        entries[j].re = x.re;
        entries[j].im = x.im;
        if (j < row) {
          mirrored[j].re = mirrored[j].re + x.re * us.re + x.im * us.im;
          mirrored[j].im = mirrored[j].im + x.re * us.im - x.im * us.re;
        } else {
          mirrored[j].re = mirrored[j].im = Parts{};
        }
      }
      store_panel(sum, p + row);
    }
    for (Index j = first; j < size; ++j) {
      const auto& [re, im] = mirrored[j];
      p[j] += Complex(re[0] + re[1] + (re[2] + re[3]), im[0] + im[1] + (im[2] + im[3]));
    }
  }
};

/// Column k of a − v w† − w v†, from the diagonal down.
struct Column {
  const Panel* a;
  Index size;
  Index k;
  const Complex* v;
  const Complex* w;
  Complex* out;

  [[gnu::always_inline]] void run() const {
    const Index top = k - k % kPanelRows;
    for (Index row = top; row < size; row += kPanelRows) {
      Panel x{a[start_of(row) + k].re, a[start_of(row) + k].im};
      add_product(x, panel_at(v + row), -w[k].real(), w[k].imag());
      add_product(x, panel_at(w + row), -v[k].real(), v[k].imag());
      store_panel(x, out + row);
    }
    std::fill(out + top, out + k, 0);
  }
};

/// The reflection x −= u (u† x) of four vectors at once. x[i] holds entry i of all four.
struct Reflection {
  Panel* x;
  const Complex* u;
  Index size;

  [[gnu::always_inline]] void run() const {
    Panel overlap{};
    for (Index i = 0; i < size; ++i) add_product(overlap, x[i], -u[i].real(), u[i].imag());
    for (Index i = 0; i < size; ++i) add_product(x[i], overlap, u[i].real(), u[i].imag());
  }
};

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx2,fma")]] void run_avx2(Kernel kernel) {
  kernel.run();
}
#endif

/// Runs the kernel as compiled for AVX2 if `set` includes that, and otherwise for any processor.
template <class Kernel>
void run_with([[maybe_unused]] InstructionSet set, Kernel kernel) {
#if defined(__x86_64__)
  if (set != InstructionSet::kBaseline) return run_avx2(kernel);
#endif
  kernel.run();
}

/// All the eigenvalues of a real tridiagonal matrix, by QR iteration.
Eigen::SelfAdjointEigenSolver<RealMatrix> by_qr(const RealVector& diagonal,
                                                const RealVector& off_diagonal, int options) {
  Eigen::SelfAdjointEigenSolver<RealMatrix> solver;
  if (solver.computeFromTridiagonal(diagonal, off_diagonal, options).info() != Eigen::Success)
    throw Error("the QR iteration on a Hermitian matrix did not converge");
  return solver;
}

/// A power of two near the norm of a. Dividing by it is exact, and keeps the squares of the entries
/// from overflowing or underflowing. Throws Error if an entry is not finite.
double power_of_two_scale(const Matrix& a) {
  constexpr double kLeastNorm = 1e-300;  // the reciprocal of a much smaller one would overflow
  const Index n = a.rows();
  double largest = 0;
  for (Index j = 0; j < n; ++j) {
    const Eigen::Map<const RealVector> parts(reinterpret_cast<const double*>(&a(j, j)),
                                             2 * (n - j));
    const double sum = parts.lpNorm<1>();
    if (!std::isfinite(sum)) throw Error("a Hermitian matrix has entries that are not finite");
    largest = std::max(largest, sum);
  }
  return largest > kLeastNorm ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

/// The lower triangle of factor × a, in the layout of start_of, with zeros up to `padded` rows.
std::vector<Panel> to_panels(const Matrix& a, double factor, Index padded) {
  std::vector<Panel> panels(start_of(padded));
  const auto store = [&](Index i, Index j, Complex z) {
    panels[start_of(i) + j].re[i % kPanelRows] = factor * z.real();
    panels[start_of(i) + j].im[i % kPanelRows] = factor * z.imag();
  };
  for (Index j = 0; j < a.rows(); ++j) {
    store(j, j, a(j, j).real());
    for (Index i = j + 1; i < a.rows(); ++i) {
      store(i, j, a(i, j));
      if (i / kPanelRows == j / kPanelRows) store(j, i, std::conj(a(i, j)));
    }
  }
  return panels;
}

}  // namespace

Tridiagonal::Tridiagonal(const Matrix& a, InstructionSet set)
    : set_(set), diagonal_(a.rows()), off_diagonal_(a.rows() - 1), phases_(Vector::Ones(a.rows())) {
  // The square of a smaller entry is near underflow, so its phase cannot be computed accurately.
  constexpr double kLeastEntry = 1e-150;
  // A shorter column is zero for all purposes, and needs no reflection.
  constexpr double kLeastLength = 1e-100;
  const Index n = a.rows();
  const Index padded = (n + kPanelRows - 1) / kPanelRows * kPanelRows;
  scale_ = power_of_two_scale(a);
  std::vector<Panel> panels = to_panels(a, 1 / scale_, padded);
  std::vector<Panel> mirrored(padded);

  // Step k finds the reflection 1 − u u† that zeroes column k below its off-diagonal entry. That
  // changes a to a − u w† − w u†, with p = a u and w = p − (u† p/2) u. The change is applied only
  // during the next step, where u is called v, so that each step reads the matrix once. Column 0 of
  // reflectors_ is zero, and serves as the v of the first step.
  reflectors_.setZero(padded, n + 1);
  Vector w = Vector::Zero(padded);
  Vector p(padded);
  for (Index k = 0; k < n; ++k) {
    const auto v = reflectors_.col(k);
    auto u = reflectors_.col(k + 1);
    run_with(set, Column{panels.data(), n, k, v.data(), w.data(), u.data()});
    diagonal_[k] = u[k].real();
    u[k] = 0;
    if (k + 1 == n) break;

    auto below = u.segment(k + 1, n - k - 1);
    const double length = off_diagonal_[k] = below.norm();
    const double head = std::sqrt(Eigen::numext::abs2(below[0]));
    const Complex sign = head > kLeastEntry ? below[0] / head : 1;
    phases_[k + 1] = -sign * phases_[k];
    below[0] += sign * length;
    below *= length > kLeastLength ? 1 / std::sqrt(length * (length + head)) : 0;
    run_with(set, Pass{panels.data(), n, k + 1, v.data(), w.data(), u.data(), p.data(),
                       mirrored.data()});
    const auto product = p.segment(k + 1, n - k - 1);
    w.segment(k + 1, n - k - 1) = product - below.dot(product).real() / 2 * below;
  }
}

// Whether so few eigenvalues are wanted that finding each by bisection is cheaper than finding all
// of them by QR iteration.
bool Tridiagonal::are_few(const std::vector<Index>& indices) const {
  // The cost of bisection, in units of what QR iteration spends on one eigenvalue.
  constexpr Index kCostOfEach = 4;
  constexpr Index kFixedCost = 8;
  return kCostOfEach * std::ssize(indices) + kFixedCost <= diagonal_.size();
}

// Sturm bisection: the number of negative pivots in the LDLᵀ factorisation of T − x is the number
// of eigenvalues below x. The search starts from Gershgorin's bounds on the spectrum.
RealVector Tridiagonal::bisect(const std::vector<Index>& indices) const {
  // Six eigenvalues are sought at once, so that the processor can overlap their slow divisions.
  using Lanes = Eigen::Array<double, 6, 1>;
  constexpr int kHalvings = 54;     // one more than the bits of a double's significand
  constexpr double kTiny = 1e-300;  // avoids an empty interval, and 0/0 at a zero pivot
  const double spread = 2 * off_diagonal_.maxCoeff() + kTiny;
  const RealVector squares = off_diagonal_.cwiseAbs2().cwiseMax(kTiny);
  RealVector found(std::ssize(indices));
  for (Index first = 0; first < found.size(); first += Lanes::SizeAtCompileTime) {
    const Index count = std::min<Index>(Lanes::SizeAtCompileTime, found.size() - first);
    Lanes low = Lanes::Constant(diagonal_.minCoeff() - spread);
    double width = diagonal_.maxCoeff() + spread - low[0];
    for (int halving = 0; halving < kHalvings; ++halving) {
      width /= 2;
      const Lanes x = low + width;
      Lanes pivot = diagonal_[0] - x;
      std::array<Index, Lanes::SizeAtCompileTime> below{};
      for (Index i = 0;; ++i) {
#pragma GCC unroll 6
        for (Index lane = 0; lane < pivot.size(); ++lane)
          below[lane] += std::signbit(pivot[lane]) ? 1 : 0;
        if (i == squares.size()) break;
        pivot = (diagonal_[i + 1] - x) - squares[i] / pivot;
      }
      for (Index lane = 0; lane < count; ++lane) {
        if (below[lane] <= indices[first + lane]) low[lane] = x[lane];
      }
    }
    found.segment(first, count) = low.head(count);
  }
  return found;
}

RealVector Tridiagonal::values(const std::vector<Index>& indices) const {
  if (are_few(indices)) return scale_ * bisect(indices);
  return scale_ * by_qr(diagonal_, off_diagonal_, Eigen::EigenvaluesOnly).eigenvalues()(indices);
}

HermitianEigen Tridiagonal::pairs(const std::vector<Index>& indices) const {
  if (are_few(indices)) {
    const lapack_int n = lapack_size(diagonal_.size());
    const lapack_int count = lapack_size(std::ssize(indices));
    const RealVector found = bisect(indices);
    RealMatrix vectors(n, count);
    RealVector work(5 * n);  // the size that dstein asks for
    const std::vector<lapack_int> blocks(n, 1);
    std::vector<lapack_int> integers(n + count);
    // LAPACK's dstein finds the vectors by inverse iteration. That may fail within a cluster of
    // eigenvalues, so its result is checked, and QR iteration is the fallback.
    if (LAPACKE_dstein_work(LAPACK_COL_MAJOR, n, diagonal_.data(), off_diagonal_.data(), count,
                            found.data(), blocks.data(), &n, vectors.data(), n, work.data(),
                            integers.data(), &integers[n]) == 0 &&
        are_eigenvectors(vectors, found))
      return {scale_ * found, transformed_back(vectors)};
  }
  const auto all = by_qr(diagonal_, off_diagonal_, Eigen::ComputeEigenvectors);
  return {scale_ * all.eigenvalues()(indices),
          transformed_back(all.eigenvectors()(Eigen::indexing::all, indices))};
}

// Whether the vectors are orthonormal eigenvectors of T with the eigenvalues `found`.
bool Tridiagonal::are_eigenvectors(const RealMatrix& vectors, const RealVector& found) const {
  constexpr double kTolerance = 1e-13;  // a few hundred rounding errors, as T has a norm near 1
  const Index rest = off_diagonal_.size();
  RealMatrix residuals = diagonal_.asDiagonal() * vectors - vectors * found.asDiagonal();
  residuals.topRows(rest) += off_diagonal_.asDiagonal() * vectors.bottomRows(rest);
  residuals.bottomRows(rest) += off_diagonal_.asDiagonal() * vectors.topRows(rest);
  return residuals.norm() < kTolerance &&
         RealMatrix(vectors.transpose().lazyProduct(vectors)).isIdentity(kTolerance);
}

// Q times the vectors, which turns eigenvectors of T into those of the original matrix.
Matrix Tridiagonal::transformed_back(const RealMatrix& vectors) const {
  const Index n = diagonal_.size();
  Matrix result(n, vectors.cols());
  std::vector<Panel> x(n);
  for (Index first = 0; first < result.cols(); first += kPanelRows) {
    const Index count = std::min(kPanelRows, result.cols() - first);
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < count; ++j) {
        x[i].re[j] = phases_[i].real() * vectors(i, first + j);
        x[i].im[j] = phases_[i].imag() * vectors(i, first + j);
      }
    }
    for (Index k = n - 1; k > 0; --k) run_with(set_, Reflection{&x[k], &reflectors_(k, k), n - k});
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < count; ++j) result(i, first + j) = {x[i].re[j], x[i].im[j]};
    }
  }
  return result;
}

}  // namespace gyrowave

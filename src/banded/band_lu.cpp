#include "gyrowave/banded/band_lu.hpp"

#include <bit>
#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::banded {

namespace {

double modulus_squared(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

/// A complex number as one register. Each step of a substitution reads what the step before it
/// wrote, and the processor forwards that only if both move the same sixteen bytes.
using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;

const Pair& pair(const Complex& z) { return reinterpret_cast<const Pair&>(z); }
Pair& pair(Complex& z) { return reinterpret_cast<Pair&>(z); }
Pair times_i(Pair z) { return Pair{-1, 1} * __builtin_shufflevector(z, z, 1, 0); }

/// y −= factor x.
inline void subtract(Complex* y, Complex factor, const Complex* x, Index count) {
  const Pair imaginary{-factor.imag(), factor.imag()};
  for (Index j = 0; j < count; ++j)
    pair(y[j]) -= factor.real() * pair(x[j]) +
                  imaginary * __builtin_shufflevector(pair(x[j]), pair(x[j]), 1, 0);
}

/// Σ x y over `count` entries, `Step` apart.
template <int Step = 1>
inline Pair product(const Complex* x, const Complex* y, Index count) {
  Pair real{};
  Pair imaginary{};
  for (Index j = 0; j < count; ++j, x += Step, y += Step) {
    real += x->real() * pair(*y);
    imaginary += x->imag() * pair(*y);
  }
  return real + times_i(imaginary);
}

}  // namespace

BandLu::BandLu(const Partition& partition, const BandOperator& a, Complex shift, Keep keep)
    : partition_(partition),
      width_(a.width),
      size_(partition.mine.size()),
      interior_(partition.mine.end == a.size ? size_ : size_ - width_),
      mask_(keep == Keep::kFactors
                ? -1
                : static_cast<Index>(std::bit_ceil<std::size_t>(width_ + 1)) - 1),
      band_(new Complex[(mask_ < 0 ? size_ : mask_ + 1) * (2 * width_ + 1)]),
      separator_update_(Matrix::Zero(width_, width_)) {
  const FlushToZero flush;
  if (partition.mine.begin > 0) {
    const Range separator{partition.mine.begin - width_, partition.mine.begin};
    const Matrix to = a.block(separator.shifted(width_), separator).transpose();
    const Matrix from = a.block(separator, separator.shifted(width_));
    to_separator_.assign(to.data(), to.data() + to.size());
    from_separator_.assign(from.data(), from.data() + from.size());
  }
  for (Index i = 0; i < std::min(width_, size_); ++i) load(a, i, shift);
  for (Index k = 0; k < interior_; ++k) {
    if (k + width_ < size_) load(a, k + width_, shift);
    eliminate(k);
    if (k * width_ < std::ssize(to_separator_)) eliminate_spikes(k);
  }
  growth_ = std::sqrt(growth_);
  if (partition.comm.size() > 1) factor_separators();
}

void BandLu::load(const BandOperator& a, Index i, Complex shift) {
  a.row(partition_.mine.begin + i, row(i) - width_);
  row(i)[0] -= shift;
}

void BandLu::eliminate(Index k) {
  Complex* pivot = row(k);
  pivot[0] = inverse_pivot(pivot[0]);
  below_ += pivot[0].real() < 0 ? 1 : 0;
  const Index count = std::min(width_, size_ - 1 - k);
  for (Index i = 1; i <= count; ++i) {
    Complex* target = row(k + i) - i;
    if (target[0] == 0.0) continue;
    target[0] *= pivot[0];
    growth_ = std::max(growth_, modulus_squared(target[0]));
    subtract(target + 1, target[0], pivot + 1, count);
  }
}

void BandLu::eliminate_spikes(Index k) {
  constexpr double kNegligible = 1e-40;
  const Index w = width_;
  double weight = 0;
  for (Index s = k * w; s < (k + 1) * w; ++s)
    weight += modulus_squared(to_separator_[s]) + modulus_squared(from_separator_[s]);
  const Index count = std::min(w, size_ - 1 - k);
  if (weight > kNegligible) {
    for (auto* spike : {&to_separator_, &from_separator_})
      spike->resize(std::max((k + count + 1) * w, std::ssize(*spike)));
  }
  Complex* to = &to_separator_[k * w];
  Complex* from = &from_separator_[k * w];
  for (Index s = 0; s < w; ++s) {
    from[s] *= row(k)[0];
    growth_ = std::max(growth_, modulus_squared(from[s]));
  }
  if (weight <= kNegligible) return;
  for (Index s = 0; s < w; ++s) subtract(&separator_update_(0, s), to[s], from, w);
  for (Index i = 1; i <= count; ++i) {
    subtract(to + i * w, row(k + i)[-i], to, w);
    subtract(from + i * w, row(k)[i], from, w);
  }
}

void BandLu::factor_separators() {
  const parallel::Communicator& comm = partition_.comm;
  const Index w = width_;
  // What this rank leaves between the separator before it and its own.
  Matrix left = Matrix::Zero(2 * w, 2 * w);
  left.topLeftCorner(w, w) = separator_update_;
  for (Index i = 0; interior_ + i < size_; ++i) {
    for (Index j = 0; j < w; ++j) {
      left(w + i, w + j) = row(interior_ + i)[j - i];
      if (const Index at = (interior_ + i) * w + j; at < std::ssize(to_separator_)) {
        left(w + i, j) = to_separator_[at];
        left(j, w + i) = from_separator_[at];
      }
    }
  }
  separators_.emplace(comm, left);
  below_ = std::lround(comm.sum(static_cast<double>(below_ + separators_->below())));
  growth_ = comm.max(std::max(growth_, separators_->growth()));
}

Complex BandLu::determinant_over(const BandLu& other) const {
  Complex ratio = 1;
  // The diagonals hold the pivots' inverses.
  for (Index k = 0; k < size_; ++k)
    ratio *= other.row(k)[0] * std::conj(row(k)[0]) / modulus_squared(row(k)[0]);
  return ratio;
}

void BandLu::solve(Complex* x) const {
  const FlushToZero flush;
  const Index w = width_;
  for (Index i = 1; i < size_; ++i) {
    const Index first = std::max<Index>(i - w, 0);
    pair(x[i]) -= product(row(i) + first - i, x + first, std::min(i, interior_) - first);
  }
  if (separators_) {
    const Index spiked = std::min(std::ssize(to_separator_) / w, interior_);
    Vector ends = Vector::Zero(2 * w);
    std::copy(x + interior_, x + size_, ends.data() + w);
    for (Index k = 0; k < spiked; ++k) subtract(ends.data(), x[k], &from_separator_[k * w], w);
    ends = separators_->solve(std::move(ends));
    std::copy_n(ends.data() + w, size_ - interior_, x + interior_);
    for (Index k = 0; k < spiked; ++k) pair(x[k]) -= product(&to_separator_[k * w], ends.data(), w);
  }
  for (Index k = interior_ - 1; k >= 0; --k) {
    const Index count = std::min(w, size_ - 1 - k);
    const Pair rest = pair(x[k]) - product<-1>(row(k) + count, x + k + count, count);
    pair(x[k]) = row(k)[0].real() * rest + row(k)[0].imag() * times_i(rest);
  }
}

}  // namespace gyrowave::banded

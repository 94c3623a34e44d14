#include "gyrowave/banded/band_lu.hpp"

#include <bit>
#include "gyrowave/banded/complex_kernels.hpp"
#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave::banded {

namespace {

double modulus_squared(Complex z) { return z.real() * z.real() + z.imag() * z.imag(); }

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
    subtract_multiple(target + 1, target[0], pivot + 1, count);
  }
}

void BandLu::eliminate_spikes(Index k) {
  constexpr double kNegligible = 1e-40;  // couplings of 1e-20, squared: far below rounding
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
  for (Index s = 0; s < w; ++s) subtract_multiple(&separator_update_(0, s), to[s], from, w);
  for (Index i = 1; i <= count; ++i) {
    subtract_multiple(to + i * w, row(k + i)[-i], to, w);
    subtract_multiple(from + i * w, row(k)[i], from, w);
  }
}

void BandLu::factor_separators() {
  const parallel::Communicator& comm = partition_.comm;
  const Index w = width_;
  // The Schur complement that this rank's elimination leaves on the previous separator and its own.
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

// Forward substitution, then the separators' system, then back substitution.
void BandLu::solve(Complex* x) const {
  const FlushToZero flush;
  const Index w = width_;
  for (Index i = 1; i < size_; ++i) {
    const Index first = std::max<Index>(i - w, 0);
    as_pair(x[i]) -= sum_of_products(row(i) + first - i, x + first, std::min(i, interior_) - first);
  }
  if (separators_) {
    const Index spiked = std::min(std::ssize(to_separator_) / w, interior_);
    Vector ends = Vector::Zero(2 * w);
    std::copy(x + interior_, x + size_, ends.data() + w);
    for (Index k = 0; k < spiked; ++k)
      subtract_multiple(ends.data(), x[k], &from_separator_[k * w], w);
    ends = separators_->solve(std::move(ends));
    std::copy_n(ends.data() + w, size_ - interior_, x + interior_);
    for (Index k = 0; k < spiked; ++k)
      as_pair(x[k]) -= sum_of_products(&to_separator_[k * w], ends.data(), w);
  }
  for (Index k = interior_ - 1; k >= 0; --k) {
    const Index count = std::min(w, size_ - 1 - k);
    const Pair rest = as_pair(x[k]) - sum_of_products<-1>(row(k) + count, x + k + count, count);
    as_pair(x[k]) = row(k)[0].real() * rest + row(k)[0].imag() * times_i(rest);
  }
}

}  // namespace gyrowave::banded

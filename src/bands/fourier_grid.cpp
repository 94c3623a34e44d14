#include "gyrowave/bands/fourier_grid.hpp"

#include <fftw3.h>

namespace gyrowave::bands {

FourierGrid::FourierGrid(Cell shape)
    : shape_(shape),
      data_(reinterpret_cast<Complex*>(fftw_alloc_complex(size())), fftw_free),
      backward_(plan(FFTW_BACKWARD)),
      forward_(plan(FFTW_FORWARD)) {
  values().setZero();
}

FourierGrid::Plan FourierGrid::plan(int sign) {
  if (!data_) throw std::bad_alloc();
  auto* data = reinterpret_cast<fftw_complex*>(data_.get());
  // A measured plan would differ from run to run and from rank to rank, and so would the rounding.
  return {fftw_plan_dft_2d(static_cast<int>(shape_.n), static_cast<int>(shape_.m), data, data, sign,
                           FFTW_ESTIMATE),
          fftw_destroy_plan};
}

Cell FourierGrid::harmonic(Index slot) const {
  const auto centred = [](Index i, Index n) { return 2 * i > n ? i - n : i; };
  return {centred(slot % shape_.m, shape_.m), centred(slot / shape_.m, shape_.n)};
}

void FourierGrid::to_space() { fftw_execute(backward_.get()); }

void FourierGrid::to_waves() { fftw_execute(forward_.get()); }

Index FourierGrid::fast_size(Index n) {
  for (n += n % 2;; n += 2) {
    Index rest = n;
    for (const Index prime : {2, 3, 5, 7}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return n;
  }
}

}  // namespace gyrowave::bands

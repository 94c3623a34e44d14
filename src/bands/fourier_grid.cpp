#include "gyrowave/bands/fourier_grid.hpp"

namespace gyrowave::bands {

FourierGrid::FourierGrid(Cell shape)
    : shape_(shape), data_(fft_array(size())), backward_(plan(1)), forward_(plan(-1)) {}

FftPlan FourierGrid::plan(int sign) const {
  return fft_plan({{shape_.n, shape_.m, shape_.m}, {shape_.m, 1, 1}}, {}, data_, data_, sign);
}

Cell FourierGrid::harmonic(Index slot) const {
  const auto centred = [](Index i, Index n) { return 2 * i > n ? i - n : i; };
  return {centred(slot % shape_.m, shape_.m), centred(slot / shape_.m, shape_.n)};
}

}  // namespace gyrowave::bands

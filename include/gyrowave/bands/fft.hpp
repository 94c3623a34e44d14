// Owners of FFTW's arrays and plans.
#pragma once

#include <memory>

#include "gyrowave/core/types.hpp"

struct fftw_plan_s;

namespace gyrowave::bands {

using FftArray = std::unique_ptr<Complex, void (*)(void*)>;
using FftPlan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)>;

/// One dimension of a transform, or of a loop over transforms. Strides count complex numbers.
struct FftAxis {
  Index length;
  Index stride_in;
  Index stride_out;
};

/// An array of zeros, aligned as FFTW prefers.
FftArray fft_array(Index size);
/// Plans the unnormalised transform Σⱼ xⱼ exp(sign 2πi jk/n) along `axes`, repeated for each index
/// of `loops`. Executing it leaves `from` unchanged, unless that is also `to`.
FftPlan fft_plan(const std::vector<FftAxis>& axes, const std::vector<FftAxis>& loops,
                 const FftArray& from, const FftArray& to, int sign);
void execute(const FftPlan& plan);

/// The least size from n upwards that FFTW transforms quickly.
Index fast_fft_size(Index n);

}  // namespace gyrowave::bands

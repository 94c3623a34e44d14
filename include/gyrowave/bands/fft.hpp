// Owners of FFTW's arrays and plans.
#pragma once

#include <memory>

#include "gyrowave/core/types.hpp"

struct fftw_plan_s;

namespace gyrowave::bands {

using FftArray = std::unique_ptr<Complex, void (*)(void*)>;
using FftPlan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan_s*)>;

struct FftAxis {
  Index length;
  Index stride_in;
  Index stride_out;
};

/// Filled with zeros.
FftArray fft_array(Index size);
/// The transform with exp(sign i…) along the axes, at each index of the loops. It keeps `from`,
/// unless that is `to`.
FftPlan fft_plan(const std::vector<FftAxis>& axes, const std::vector<FftAxis>& loops,
                 const FftArray& from, const FftArray& to, int sign);
void execute(const FftPlan& plan);

/// The least size from n upwards that FFTW transforms quickly.
Index fast_fft_size(Index n);

}  // namespace gyrowave::bands

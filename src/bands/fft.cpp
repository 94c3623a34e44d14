#include "gyrowave/bands/fft.hpp"

#include <fftw3.h>

namespace gyrowave::bands {

FftArray fft_array(Index size) {
  FftArray array(reinterpret_cast<Complex*>(fftw_alloc_complex(size)), fftw_free);
  if (!array) throw std::bad_alloc();
  std::fill_n(array.get(), size, 0);
  return array;
}

FftPlan fft_plan(const std::vector<FftAxis>& axes, const std::vector<FftAxis>& loops,
                 const FftArray& from, const FftArray& to, int sign) {
  std::vector<fftw_iodim64> all;
  for (const auto* part : {&axes, &loops}) {
    for (const FftAxis& axis : *part) all.push_back({axis.length, axis.stride_in, axis.stride_out});
  }
  // FFTW_MEASURE would choose by timing, so the rounding would differ between runs and ranks.
  return {fftw_plan_guru64_dft(static_cast<int>(axes.size()), all.data(),
                               static_cast<int>(loops.size()), all.data() + axes.size(),
                               reinterpret_cast<fftw_complex*>(from.get()),
                               reinterpret_cast<fftw_complex*>(to.get()), sign, FFTW_ESTIMATE),
          fftw_destroy_plan};
}

void execute(const FftPlan& plan) { fftw_execute(plan.get()); }

Index fast_fft_size(Index n) {
  // FFTW is quickest for even sizes whose prime factors are all small.
  for (n += n % 2;; n += 2) {
    Index rest = n;
    for (const Index prime : {2, 3, 5, 7}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return n;
  }
}

}  // namespace gyrowave::bands

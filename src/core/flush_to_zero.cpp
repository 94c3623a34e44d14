#include "gyrowave/core/flush_to_zero.hpp"

namespace gyrowave {

#if defined(__x86_64__)
FlushToZero::FlushToZero() : before_(__builtin_ia32_stmxcsr()) {
  constexpr unsigned kResultsAndOperands = 0x8040;
  __builtin_ia32_ldmxcsr(before_ | kResultsAndOperands);
}
FlushToZero::~FlushToZero() { __builtin_ia32_ldmxcsr(before_); }
#else
FlushToZero::FlushToZero() = default;
FlushToZero::~FlushToZero() = default;
#endif

}  // namespace gyrowave

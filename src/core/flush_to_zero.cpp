#include "gyrowave/core/flush_to_zero.hpp"

#include <cstdint>

namespace gyrowave {

#if defined(__x86_64__)
FlushToZero::FlushToZero() : before_(__builtin_ia32_stmxcsr()) {
  constexpr unsigned kResultsAndOperands = 0x8040;  // the bits FTZ and DAZ of the register MXCSR
  __builtin_ia32_ldmxcsr(before_ | kResultsAndOperands);
}
FlushToZero::~FlushToZero() { __builtin_ia32_ldmxcsr(before_); }
#elif defined(__aarch64__)
namespace {

// The floating-point control register. Only its lower half is in use.
std::uint64_t float_control() {
  std::uint64_t bits = 0;
  asm volatile("mrs %0, fpcr" : "=r"(bits));
  return bits;
}
void set_float_control(std::uint64_t bits) {
  asm volatile("msr fpcr, %0" : : "r"(bits) : "memory");
}

}  // namespace

FlushToZero::FlushToZero() : before_(static_cast<unsigned>(float_control())) {
  constexpr unsigned kResultsAndOperands = 1U << 24U;  // the bit FZ
  set_float_control(before_ | kResultsAndOperands);
}

FlushToZero::~FlushToZero() { set_float_control(before_); }
#else
FlushToZero::FlushToZero() = default;
FlushToZero::~FlushToZero() = default;
#endif

}  // namespace gyrowave

// Subnormal numbers, those below about 2e-308, fill the tails of localised waves. Arithmetic on
// them is a hundred times slower on some processors.
#pragma once

namespace gyrowave {

/// While this object exists, the calling thread treats subnormal numbers as zero.
class FlushToZero {
 public:
  FlushToZero();
  ~FlushToZero();
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  unsigned before_ = 0;  // the floating-point control register, to restore
};

}  // namespace gyrowave

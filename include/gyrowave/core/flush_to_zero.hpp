// Subnormal numbers fill the tails of localised waves, and slow some processors a hundredfold.
#pragma once

namespace gyrowave {

/// While it lives, this thread takes subnormal numbers for zero.
class FlushToZero {
 public:
  FlushToZero();
  ~FlushToZero();
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  [[maybe_unused]] unsigned before_ = 0;
};

}  // namespace gyrowave

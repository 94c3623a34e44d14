#include "support/exact_bands.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "support/cylindrical_waves.hpp"
#include "support/finite_elements.hpp"

namespace gyrowave::fixtures {

RealVector exact_bands(const crystal::Crystal& crystal, const Vec2& k, Index count) {
  const RealVector by_elements = finite_element_bands(crystal, k, count);
  const CylindricalWaves waves(crystal);
  RealVector exact = RealVector::Zero(count);
  for (Index n = k.isZero() ? 1 : 0; n < count; ++n) {
    exact[n] = waves.frequency_near(k, by_elements[n]);
    if (std::abs(by_elements[n] / exact[n] - 1) > 1e-5)
      throw Error(fmt::format("band {} is at {} by finite elements, but {} by cylindrical waves",
                              n + 1, by_elements[n], exact[n]));
  }
  return exact;
}

double largest_relative_error(const RealVector& found, const RealVector& exact) {
  if (found.size() != exact.size() || !found.allFinite())
    throw Error("a frequency is missing, or is not a number");
  double largest = 0;
  for (Index n = 0; n < exact.size(); ++n) {
    if (exact[n] != 0) largest = std::max(largest, std::abs(found[n] / exact[n] - 1));
  }
  return largest;
}

}  // namespace gyrowave::fixtures

#include "gyrowave/strip/maxwell/cost.hpp"

namespace gyrowave::strip {

// The factors are those of a row of one rod. A row of several is as many times as large.
FullWaveCost cost_of(const Plan& plan) {
  constexpr double kRowBytes = 6e3;
  constexpr double kLayerSeconds = 3;
  constexpr double kRowSeconds = 1.5e-3;
  // In a wide strip, only the rows near the walls are searched, and the others only counted.
  constexpr double kSearchedRows = 1800;
  constexpr double kCountedRowSeconds = 6e-5;
  double size = 1;
  for (const Layer& layer : plan.layers)
    size = std::max(size, static_cast<double>(layer.crystal.rods.size()));
  const auto rows = static_cast<double>(plan.rows().size() +
                                        Plan::kEmptyRows * std::ranges::count(plan.open, true));
  return {kRowBytes * size * rows,
          kLayerSeconds * size * size * static_cast<double>(plan.layers.size()),
          size * size * (kRowSeconds * std::min(rows, kSearchedRows) + kCountedRowSeconds * rows)};
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/modes/widening.hpp"

namespace gyrowave::strip {

std::vector<Interval> gaps_between(const std::vector<Interval>& bands, Interval window) {
  std::vector<Interval> gaps;
  for (const Interval band : bands) {
    const Interval gap{window.low, std::min(band.low, window.high)};
    if (gap.width() > 0) gaps.push_back(gap);
    window.low = std::max(window.low, band.high);
  }
  if (window.width() > 0) gaps.push_back(window);
  return gaps;
}

std::vector<Mode> half_plane_modes_in(const StripOfWidth& strip_of, double kx, Interval gap,
                                      Index expected, ProfileRule rule, Widths widths) {
  // If the half width is this many decay lengths, a tail falls to e⁻²⁸ < 1e-12 at the far wall.
  constexpr double kDecayLengths = 14;
  for (Index half_width = widths.narrowest;; half_width *= Widths::kGrowth) {
    const std::shared_ptr<const Section> section = strip_of(half_width);
    std::vector<Mode> modes = solve_modes(*section, kx, gap, rule);
    const auto reaches_far_wall = [&](const Mode& mode) {
      return kDecayLengths * mode.decay_length >
             section->lattice().spacing(1) * static_cast<double>(half_width);
    };
    if (half_width < widths.widest &&
        (std::ssize(modes) < expected || std::ranges::any_of(modes, reaches_far_wall)))
      continue;
    std::erase_if(modes, reaches_far_wall);
    for (Mode& mode : modes) {
      mode.position = std::copysign(1, mode.position);
      mode.side = mode.position > 0 ? Side::kTop : Side::kBottom;
      mode.rows = mode.rows.shifted(mode.position > 0 ? -half_width : half_width);
    }
    return modes;
  }
}

}  // namespace gyrowave::strip

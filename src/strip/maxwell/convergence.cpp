#include "gyrowave/strip/maxwell/convergence.hpp"

#include <fmt/format.h>

#include <utility>

#include "gyrowave/core/error.hpp"

namespace gyrowave::strip {
namespace {

/// The largest distance from a mode of the finer strip to the nearest of the coarser one, at one
/// kx. It is negative if there is no mode.
double largest_change(const TileStrip& coarse, const TileStrip& fine, double kx, Interval range) {
  constexpr double kMargin = 0.02;  // of the range, so that each mode's partner lies within it
  const double margin = kMargin * range.width();
  const std::vector<Mode> partners = solve_modes(coarse, kx, range, {Profiles::kNone});
  double largest = -1;
  for (const Mode& mode : solve_modes(fine, kx, Interval{range.low + margin, range.high - margin},
                                      {Profiles::kNone})) {
    double nearest = range.width();
    for (const Mode& partner : partners)
      nearest = std::min(nearest, std::abs(partner.frequency - mode.frequency));
    largest = std::max(largest, nearest);
  }
  return largest;
}

}  // namespace

Index usual_degree(double tolerance) {
  constexpr Index kLowest = 5;
  return std::max<Index>(std::lround(2 - std::log10(tolerance)), kLowest);
}

ConvergedStrip converged_strip(const parallel::Communicator& comm, const Plan& plan,
                               Interval window, double tolerance) {
  // With three rows, a layer has both its ends and a row of its bulk.
  constexpr Index kRows = 3;
  // Near the centre, the middle and the edge of the zone, and clear of any symmetry.
  constexpr std::array kProbes{0.4, -1.3, 2.1, -2.9};
  // The finer strip has an error of its own, and other modes may have larger ones.
  constexpr double kSafety = 2;
  Plan narrow = plan.narrowed(kRows);
  // Empty space is resolved far better than a crystal, and would only add many modes.
  for (const int side : {0, 1}) {
    if (std::exchange(narrow.open[side], false) && narrow.metal == 0)
      narrow.metal = plan.lattice.spacing(1) / 2;
  }
  // The tiles serve a wider range than the window, so that a narrow strip has modes in it even if
  // the window lies in a gap. It grows until that is so.
  double margin = std::max(0.1 * window.high, 0.02 / std::sqrt(plan.lattice.area()));
  std::shared_ptr<TileSet> coarse;
  for (Index degree = usual_degree(tolerance);;) {
    const Interval range = plan.widened_window(window, margin);
    if (!coarse) coarse = std::make_shared<TileSet>(range, tolerance, degree);
    auto fine = std::make_shared<TileSet>(range, tolerance / 10, degree + 2);
    const double change = std::ranges::max(comm.map(std::ssize(kProbes), [&](Index i) {
      return largest_change({narrow, coarse}, {narrow, fine}, kProbes[i], range);
    }));
    if (change < 0) {
      margin *= 2;
      if (plan.widened_window(window, margin).width() == range.width())
        throw Error("the strip has no mode near strip.window, from which to estimate its error");
      coarse.reset();
    } else if (kSafety * change <= tolerance) {
      std::optional<TileStrip> strip;
      comm.agree([&] { strip.emplace(plan, coarse); });
      return {std::move(*strip), kSafety * change};
    } else if (degree + 4 > tiles::kHighestDegree) {
      throw Error(fmt::format(
          "the error of the full-wave strip is still {:.2g} at the highest degree; raise "
          "strip.tolerance",
          kSafety * change));
    } else {
      degree += 2;
      coarse = std::move(fine);
    }
  }
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/lattice/census.hpp"

namespace gyrowave::strip {
namespace {

/// The first attempt, for a model with short hoppings. It is small, since a count that disagrees is
/// repeated on a larger strip.
constexpr Index kFirstHalfWidth = 25;
constexpr Index kFewestSteps = 24;
/// The limit on refining those steps, which bounds the time spent on a very narrow gap.
constexpr Index kMostSteps = 1024;
/// A hopping over m columns adds a term with m periods in the zone. The first sweep takes this many
/// steps in each period, or it might miss a branch altogether.
constexpr Index kStepsPerPeriod = 8;

/// The farthest hop, in columns and in rows, among those strong enough to shape the bands.
Cell strong_range(const model::LatticeModel& model) {
  constexpr double kStrongShare = 0.1;  // of the strongest hopping between cells
  double strongest = 0;
  for (const auto& [cell, block] : model.hoppings) {
    if (cell != Cell{}) strongest = std::max(strongest, block.norm());
  }
  Cell range{1, 1};
  for (const auto& [cell, block] : model.hoppings) {
    if (block.norm() > kStrongShare * strongest)
      range = {std::max(range.m, std::abs(cell.m)), std::max(range.n, std::abs(cell.n))};
  }
  return range;
}

/// The edge modes at one kx.
using Sample = std::vector<Mode>;

/// The edge modes in the middle part of the gap, at evenly spaced kx.
std::vector<Sample> sweep(const parallel::Communicator& comm, const Section& section, Interval gap,
                          Index steps) {
  // This fraction of the gap is left out at each end, where edge modes merge with the bulk.
  constexpr double kGapMargin = 0.15;
  // An arbitrary fraction of a step. It avoids kx = 0 and π, where the two walls' branches cross.
  constexpr double kStepOffset = 0.37;
  const Interval window{gap.low + kGapMargin * gap.width(), gap.high - kGapMargin * gap.width()};
  return comm.map(steps, [&](Index step) {
    const double kx =
        kTwoPi * (static_cast<double>(step) + kStepOffset) / static_cast<double>(steps);
    std::vector<Mode> modes = solve_modes(section, kx, window, {Profiles::kNone});
    std::erase_if(modes, [](const Mode& mode) { return mode.side == Side::kBulk; });
    return modes;
  });
}

/// Follows each mode to the one at the next kx that it overlaps most, and counts those that pass
/// the middle of the gap.
void count_crossings(const std::vector<Sample>& samples, int handedness, Census& census) {
  constexpr double kLeastOverlap = 0.5;  // below it, the branch has left the window
  const double middle = census.gap.range.middle();
  for (std::size_t step = 0; step < samples.size(); ++step) {
    const Sample& next = samples[(step + 1) % samples.size()];
    for (const Mode& mode : samples[step]) {
      const auto overlap = [&](const Mode& other) {
        return std::abs(other.sketch.dot(mode.sketch));
      };
      const auto follower = std::ranges::max_element(next, {}, overlap);
      if (follower == next.end()) continue;
      // A mode may continue as any mixture of a degenerate level.
      double weight = 0;
      for (const Mode& other : next) {
        if (other.frequency == follower->frequency && other.side == follower->side)
          weight += std::pow(overlap(other), 2);
      }
      if (std::sqrt(weight) < kLeastOverlap) continue;
      const bool starts_above = mode.frequency > middle;
      if (starts_above == (follower->frequency > middle)) continue;
      // A branch that falls with kx travels along a₁, which on the top wall is clockwise.
      const bool top = mode.side == Side::kTop;
      Crossings& wall = top ? census.top : census.bottom;
      ++((starts_above == top) == (handedness > 0) ? wall.clockwise : wall.anticlockwise);
    }
  }
}

}  // namespace

Census count_chiral_modes(const parallel::Communicator& comm, const model::LatticeModel& model,
                          model::Cut cut, const model::TopologicalGap& gap) {
  const auto strip_of = [&](Index half_width) {
    return std::make_shared<Geometry>(model, half_width, cut);
  };
  return count_chiral_modes(comm, strip_of, gap, strong_range(model));
}

Census count_chiral_modes(const parallel::Communicator& comm, const StripOfWidth& strip_of,
                          const model::TopologicalGap& gap, Cell range) {
  constexpr Index kLargestScale = 4;     // two repeats, each on a strip twice as wide
  constexpr double kStepsAcrossGap = 4;  // so that a branch is seen on both sides of the middle
  constexpr Index kSpareDivisor =
      4;  // a quarter more steps, so that one refinement is usually enough
  Census census;
  Index steps = std::max(kFewestSteps, kStepsPerPeriod * range.m);
  const Index most_steps = kMostSteps * steps / kFewestSteps;
  // An edge mode decays over a number of hops, so long hops need a wider strip.
  const Index first = kFirstHalfWidth * ((range.n + 1) / 2);
  for (Index scale = 1; scale <= kLargestScale; scale *= 2, steps *= 2) {
    const std::shared_ptr<const Section> section = strip_of(scale * first);
    std::vector<Sample> samples;
    for (Index needed = steps; samples.empty() || needed > steps;) {
      steps = needed;
      samples = sweep(comm, *section, gap.range, steps);
      for (const Sample& sample : samples) {
        double fastest = 0;
        for (const Mode& mode : sample) fastest = std::max(fastest, std::abs(mode.velocity));
        // In one step the frequency moves by speed / steps.
        const double speed = fastest / section->lattice().vectors().col(0).norm() * kTwoPi /
                             std::abs(section->scale().velocity_factor());
        const Index enough = std::lround(kStepsAcrossGap * speed / gap.range.width());
        if (enough > steps)
          needed = std::max(needed, std::min(enough + enough / kSpareDivisor, most_steps));
      }
    }
    census = {gap, {}, {}, section->scale().energies ? -1 : 1};
    count_crossings(samples, census.sense * section->lattice().handedness(), census);
    if (census.agrees()) break;
  }
  return census;
}

}  // namespace gyrowave::strip

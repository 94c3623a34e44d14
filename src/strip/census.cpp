#include "gyrowave/strip/census.hpp"

namespace gyrowave::strip {
namespace {

constexpr Index kFirstHalfWidth = 25;
constexpr Index kFewestSteps = 24;
constexpr Index kMostSteps = 1024;

/// The rows of a sample above the sketches; a column is an edge mode.
enum SampleRow : Index { kFrequency, kSide, kVelocity, kHeader };

std::vector<Matrix> sweep(const parallel::Communicator& comm, const Geometry& geometry,
                          Interval gap, Index steps) {
  const Interval window{gap.low + 0.15 * gap.width(), gap.high - 0.15 * gap.width()};
  return comm.map(steps, [&](Index step) {
    // The offset avoids kx = 0 and π, where the two walls' branches cross.
    const double kx = kTwoPi * (static_cast<double>(step) + 0.37) / static_cast<double>(steps);
    std::vector<Mode> modes = solve_modes(geometry, kx, window, {Profiles::kNone});
    std::erase_if(modes, [](const Mode& mode) { return mode.side == Side::kBulk; });
    Matrix sample(kHeader + kSketchSize, std::ssize(modes));
    for (Index j = 0; j < sample.cols(); ++j) {
      sample.col(j) << modes[j].frequency, static_cast<double>(modes[j].side), modes[j].velocity,
          modes[j].sketch;
    }
    return sample;
  });
}

void count_crossings(const std::vector<Matrix>& samples, int handedness, Census& census) {
  const double middle = census.gap.range.middle();
  for (std::size_t step = 0; step < samples.size(); ++step) {
    const Matrix& here = samples[step];
    const Matrix& next = samples[(step + 1) % samples.size()];
    const Index length = here.rows() - kHeader;
    for (Index i = 0; i < here.cols() && next.cols() > 0; ++i) {
      Index j = 0;
      const Vector overlaps = next.bottomRows(length).adjoint() * here.col(i).tail(length);
      if (overlaps.cwiseAbs().maxCoeff(&j) < 0.5) continue;
      const bool starts_above = here(kFrequency, i).real() > middle;
      if (starts_above == (next(kFrequency, j).real() > middle)) continue;
      // A branch that falls with kx travels along a₁, which on the top wall is clockwise.
      const bool top = here(kSide, i).real() > 0;
      Crossings& wall = top ? census.top : census.bottom;
      ++((starts_above == top) == (handedness > 0) ? wall.clockwise : wall.anticlockwise);
    }
  }
}

}  // namespace

Census count_chiral_modes(const parallel::Communicator& comm, const model::LatticeModel& model,
                          model::Cut cut, const model::TopologicalGap& gap) {
  Census census;
  Index steps = kFewestSteps;
  for (Index scale = 1; scale <= 4; scale *= 2, steps *= 2) {
    const Geometry geometry(model, scale * kFirstHalfWidth, cut);
    std::vector<Matrix> samples;
    for (Index needed = steps; samples.empty() || needed > steps;) {
      steps = needed;
      samples = sweep(comm, geometry, gap.range, steps);
      for (const Matrix& sample : samples) {
        // In one step the frequency moves by velocity / (|a₁| steps).
        const double speed = sample.row(kVelocity).lpNorm<Eigen::Infinity>() /
                             model.lattice.vectors().col(0).norm() * kTwoPi /
                             std::abs(model.scale.velocity_factor());
        const Index enough = std::lround(4 * speed / gap.range.width());
        if (enough > steps) needed = std::max(needed, std::min(enough + enough / 4, kMostSteps));
      }
    }
    census = {gap, {}, {}, model.scale.energies ? -1 : 1};
    count_crossings(samples, census.sense * model.lattice.handedness(), census);
    if (census.agrees()) break;
  }
  return census;
}

}  // namespace gyrowave::strip

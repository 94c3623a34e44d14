#include "gyrowave/transient/carrier.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/maxwell/convergence.hpp"

namespace gyrowave::transient {
namespace {

/// The samples of the mode along a side of a cell. With the usual 24, interpolation within a
/// ferrite rod lost 1% of the norm.
constexpr Index kAlong = 96;

/// The values at x of the Lagrange polynomials of four nodes.
std::array<double, 4> cubic_at(const double* nodes, double x) {
  std::array<double, 4> weights{1, 1, 1, 1};
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; j < 4; ++j) weights[i] *= i == j ? 1 : (x - nodes[j]) / (nodes[i] - nodes[j]);
  }
  return weights;
}

}  // namespace

Carrier::Carrier(const parallel::Communicator& comm, const Setup& setup,
                 const evolve::Envelope& envelope)
    : envelope_(envelope) {
  constexpr double kTolerance = 1e-5;
  const auto distance = [&](const strip::Mode& mode) {
    return std::abs(mode.frequency - envelope.frequency);
  };
  bool is_found = false;
  for (const Guide& guide : setup.guides) {
    const strip::TileStrip section =
        strip::converged_strip(comm, guide.plan, setup.window, kTolerance).strip.sampled(kAlong);
    std::vector<strip::Mode> modes;
    // The root alone solves it, since different processors might choose different phases. A narrow
    // range is tried first, which holds few modes.
    comm.on_root([&] {
      const auto keep_nearest = [&] {
        std::erase_if(modes, [&](const strip::Mode& mode) {
          return static_cast<int>(mode.side) * guide.wall < 0;
        });
        if (!modes.empty()) modes = {std::ranges::min(modes, {}, distance)};
      };
      for (double half = setup.window.width() / 64; modes.empty() && half <= setup.window.width();
           half *= 4) {
        const Interval range{std::max(envelope.frequency - half, setup.window.low),
                             std::min({envelope.frequency + half, setup.window.high,
                                       guide.plan.highest_bound_frequency(envelope.kx)})};
        if (range.width() > 0)
          modes = strip::solve_modes(section, envelope.kx, range, {strip::Profiles::kNone});
        keep_nearest();
      }
      if (modes.empty()) return;
      // The profiles are large, so only those of this frequency are computed.
      const double frequency = modes[0].frequency;
      modes = strip::solve_modes(
          section, envelope.kx, Interval{frequency - kTolerance / 10, frequency + kTolerance / 10});
      keep_nearest();
    });
    comm.broadcast(modes);
    if (modes.empty() || (is_found && distance(mode_) <= distance(modes[0]))) continue;
    is_found = true;
    mode_ = modes[0];
    lattice_ = guide.plan.lattice;
    origin_ = guide.origin;
    samples_ = mode_.profile.reshaped(kAlong, Eigen::AutoSize);
    heights_.clear();
    shifts_.clear();
    for (Index i = 0; i < mode_.profile.cols(); ++i) {
      const RealVector of_row = section.sample_heights(mode_.rows.begin + i);
      heights_.insert(heights_.end(), of_row.begin(), of_row.end());
      shifts_.push_back(section.sample_shift(mode_.rows.begin + i));
    }
  }
  if (!is_found)
    throw InputError("evolve.envelope.frequency",
                     fmt::format("at kx = {:g} the strip has no mode from {:.4f} to {:.4f}",
                                 envelope.kx, setup.window.low, setup.window.high));
  // The strip's choice of phase depends on its mesh, and so on the window. Here E is made real
  // where it is strongest on the line across the middle of the cells. Off that line, a mirror often
  // makes two samples equally strong.
  Index strongest = 0;
  samples_.row(kAlong / 2).cwiseAbs2().maxCoeff(&strongest);
  const Complex turn = phase(-std::arg(samples_(kAlong / 2, strongest)));
  samples_ *= turn;
}

Complex Carrier::field_at(const Vec2& r) const {
  const Vec2 place = lattice_.fraction(r - origin_);
  if (place[1] < 2 * heights_[0] - heights_[1] || place[1] > heights_.back()) return 0;
  const Index lowest =
      std::clamp<Index>(std::ranges::lower_bound(heights_, place[1]) - heights_.begin() - 2, 0,
                        std::ssize(heights_) - 4);
  const std::array<double, 4> across = cubic_at(&heights_[lowest], place[1]);
  Complex sum = 0;
  for (Index j = lowest; j < lowest + 4; ++j) {
    const double sample = (place[0] + 0.5 - shifts_[j / kAlong]) * kAlong;
    const Index first = std::lround(std::floor(sample)) - 1;
    constexpr std::array<double, 4> kSteps{0, 1, 2, 3};
    const std::array<double, 4> along =
        cubic_at(kSteps.data(), sample - static_cast<double>(first));
    for (Index i = 0; i < 4; ++i) {
      const Index within = wrap(first + i, kAlong);
      sum += across[j - lowest] * along[i] * samples_(within, j) *
             phase(envelope_.kx * static_cast<double>(first + i - within) / kAlong);
    }
  }
  return sum / std::cosh(envelope_.width * (lattice_.fraction(r)[0] - envelope_.centre));
}

Vec2 Carrier::peak() const {
  Index along = 0;
  Index across = 0;
  samples_.cwiseAbs2().maxCoeff(&along, &across);
  const double column = std::round(envelope_.centre - lattice_.fraction(origin_)[0]);
  return origin_ + lattice_.position(Vec2(column + static_cast<double>(along) / kAlong - 0.5 +
                                              shifts_[across / kAlong],
                                          heights_[across]));
}

}  // namespace gyrowave::transient

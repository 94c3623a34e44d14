#include "gyrowave/wall/calibration.hpp"

#include <fmt/format.h>
#include <utility>
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/maxwell/full_wave.hpp"
#include "gyrowave/wall/scaling_fit.hpp"

namespace gyrowave::wall {

namespace {

constexpr Index kFitHalfWidth = 5;
constexpr Index kCheckHalfWidth = 8;

Interval grown(Interval gap, double share) {
  return {gap.low - share * gap.width(), gap.high + share * gap.width()};
}

double kx_at(Index i, Index count, double offset) {
  return kTwoPi * (static_cast<double>(i) + offset) / static_cast<double>(count) - kPi;
}

std::vector<strip::Mode> sweep(const parallel::Communicator& comm, const strip::Section& section,
                               Interval window, const std::function<void(double)>& progress = {}) {
  constexpr Index kCount = 27;
  std::vector<strip::Mode> modes;
  const auto solve = [&](Index i) {
    return strip::solve_modes(section, kx_at(i, kCount, 0.41), window, {strip::Profiles::kNone});
  };
  for (const auto& found : comm.map(kCount, solve, progress))
    modes.insert(modes.end(), found.begin(), found.end());
  return modes;
}

/// The full-wave modes in the window, at `count` kx. A window from 0 gives no slopes.
void observe(const parallel::Communicator& comm, const strip::FullWave& section, Index count,
             Interval window, const std::function<double(double)>& weight,
             std::vector<Observation>& observations, Reporter& reporter) {
  const auto solve = [&](Index i) {
    const double kx = kx_at(i, count, 0.25);
    const strip::Eigenproblem problem = section.problem(parallel::Communicator::self(), kx);
    const strip::Box box = strip::search_box(section, window);
    std::vector<std::pair<double, double>> found;  // frequencies and their slopes
    strip::spectrum_in(problem, box, [&](GeneralEigen pairs) {
      strip::separate_walls(section, problem.partition, pairs);
      const Vector slopes = window.low > 0 ? section.slopes(kx, problem.partition, pairs)
                                           : Vector::Zero(pairs.values.size());
      for (Index j = 0; j < slopes.size(); ++j) {
        const double frequency = to_frequency(pairs.values[j]).real();
        found.emplace_back(frequency, slopes[j].real() / Scale().slope(frequency));
      }
    });
    std::ranges::sort(found, {}, &std::pair<double, double>::first);
    const RealVector frequencies =
        RealVector::NullaryExpr(std::ssize(found), [&](Index j) { return found[j].first; });
    Observation seen{section.rows().end - 1, kx, 0, frequencies, frequencies.unaryExpr(weight)};
    if (window.low <= 0) return seen;
    seen.first = strip::eigenvalues_below(problem, box.real.low);
    seen.slopes =
        RealVector::NullaryExpr(std::ssize(found), [&](Index j) { return found[j].second; });
    return seen;
  };
  for (const Observation& seen :
       comm.map(count, solve, [&](double done) { reporter.progress("full-wave strips", done); }))
    observations.push_back(seen);
}

/// The plain cut, and those that keep each further layer of orbitals up to a little beyond the
/// metal.
std::vector<model::Cut> candidate_cuts(const model::LatticeModel& model, double metal) {
  std::vector<model::Cut> cuts;
  std::vector<parallel::Range> last;
  for (int step = 0; 0.05 * step < std::min(metal + 0.21, model.lattice.spacing(1)); ++step) {
    const model::Cut cut{0.05 * step, 0.05 * step};
    const std::vector<parallel::Range> kept = model::cut_extent(model, 1, kFitHalfWidth, cut).kept;
    if (std::exchange(last, kept) != kept) cuts.push_back(cut);
  }
  return cuts;
}

void compare(Calibration& result) {
  const Interval middle = grown(result.gap, -0.1);
  const auto partner = [&](const strip::Mode& mode, const std::vector<strip::Mode>& others) {
    const strip::Mode* nearest = nullptr;
    for (const strip::Mode& other : others) {
      if (other.kx != mode.kx || static_cast<int>(other.side) * static_cast<int>(mode.side) < 0)
        continue;
      if (nearest == nullptr || std::abs(other.frequency - mode.frequency) <
                                    std::abs(nearest->frequency - mode.frequency))
        nearest = &other;
    }
    return nearest;
  };
  for (const strip::Mode& exact : result.full_wave) {
    if (!middle.contains(exact.frequency)) continue;
    const strip::Mode* ours = partner(exact, result.calibrated);
    result.frequency_error = std::max(
        result.frequency_error,
        ours != nullptr ? std::abs(ours->frequency - exact.frequency) : result.gap.width());
    // A branch that turns round has no velocity to speak of.
    result.velocity_error = std::max(result.velocity_error,
                                     ours != nullptr ? std::abs(ours->velocity - exact.velocity) /
                                                           std::max(std::abs(exact.velocity), 0.01)
                                                     : 1);
  }
  for (const strip::Mode& ours : result.calibrated) {
    const strip::Mode* exact = partner(ours, result.full_wave);
    if (middle.contains(ours.frequency) &&
        (exact == nullptr || std::abs(exact->frequency - ours.frequency) > result.gap.width() / 10))
      ++result.spurious;
  }
}

}  // namespace

Calibration calibrate(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                      const model::LatticeModel& model, std::vector<model::TopologicalGap> gaps,
                      double trusted, double metal, Reporter& reporter) {
  std::erase_if(gaps,
                [&](const model::TopologicalGap& gap) { return gap.range.middle() > trusted; });
  if (gaps.empty())
    throw InputError("wall.metal",
                     "the model has no gap in its trusted range, in which to fit the wall");
  Calibration result;
  const Interval gap = result.gap =
      std::ranges::max(gaps, {}, [](const model::TopologicalGap& g) {
        return std::pair{g.chern != 0, g.range.width() / g.range.middle()};
      }).range;

  // The gap counts most. A narrower and coarser strip holds the rest of the spectrum in place.
  const double resolution = strip::FullWave::default_resolution(crystal);
  std::vector<Observation> observations;
  const auto near_gap = [&](double f) {
    return 0.02 + 0.98 / (1 + std::pow(2 * (f - gap.middle()) / (0.93 * gap.width()), 24));
  };
  observe(comm, {crystal, kFitHalfWidth, metal, resolution}, 32, grown(gap, 0.15), near_gap,
          observations, reporter);
  observe(
      comm, {crystal, 3, metal, 0.6 * resolution}, 8, {0, trusted}, [](double) { return 0.015; },
      observations, reporter);

  const std::vector<model::Cut> cuts = candidate_cuts(model, metal);
  const std::vector<ScalingFit> fits = comm.map(
      std::ssize(cuts), [&](Index i) { return fit_scalings(model, cuts[i], observations); });
  const auto best = std::ranges::min_element(fits, {}, &ScalingFit::misfit);
  result.walls = {cuts[best - fits.begin()], best->walls};

  model::LatticeModel scaled = model;
  scaled.walls = result.walls.scalings;
  const Interval shown = grown(gap, 0.02);
  result.full_wave =
      sweep(comm, strip::FullWave(crystal, kCheckHalfWidth, metal, resolution), shown,
            [&](double done) { reporter.progress("checking the wall", done); });
  result.calibrated =
      sweep(comm, strip::Geometry(scaled, kCheckHalfWidth, result.walls.cut), shown);
  result.plain = sweep(comm, strip::Geometry(model, kCheckHalfWidth, {}), shown);
  compare(result);
  if (result.spurious > 0)
    throw Error(
        fmt::format("no calibration of wall.metal = {:g} keeps spurious branches out of the gap; "
                    "raise model.orbitals or model.reach",
                    metal));
  if (result.frequency_error > 1e-3 || result.velocity_error > 0.05) {
    reporter.warn(
        fmt::format("the calibrated wall is off by up to {:.1e} in frequency and {:.1f}% in "
                    "velocity; raise model.orbitals or model.reach",
                    result.frequency_error, 100 * result.velocity_error));
  }
  return result;
}

}  // namespace gyrowave::wall

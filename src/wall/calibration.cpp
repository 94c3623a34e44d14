#include "gyrowave/wall/calibration.hpp"

#include <fmt/format.h>
#include <utility>
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/dispersion.hpp"
#include "gyrowave/strip/lattice/geometry.hpp"
#include "gyrowave/strip/maxwell/convergence.hpp"
#include "gyrowave/wall/scaling_fit.hpp"

namespace gyrowave::wall {

namespace {

/// The strip of the fit has 11 rows: the three scaled rows of rods at each wall, and five of bulk
/// between them. It is narrow because the fit diagonalises it as a dense matrix at every step.
constexpr Index kFitHalfWidth = 5;
/// The check takes a wider strip, which exposes a fit that suits one width only.
constexpr Index kCheckHalfWidth = 8;

/// The edge modes are followed this share of the gap into the bands on either side.
constexpr double kBeyondGap = 0.15;

/// The gap, extended at each end by this share of its width. A negative share shrinks it.
Interval grown(Interval gap, double share) {
  return {gap.low - share * gap.width(), gap.high + share * gap.width()};
}

/// Point i of `count` evenly spaced kx, the first of which lies `offset` steps above −π.
double kx_at(Index i, Index count, double offset) {
  return kTwoPi * (static_cast<double>(i) + offset) / static_cast<double>(count) - kPi;
}

/// The modes of a strip in the window, at the kx of the check.
std::vector<strip::Mode> sweep(const parallel::Communicator& comm, const strip::Section& section,
                               Interval window, const std::function<void(double)>& progress = {}) {
  // With this number and offset, no kx of the check is one of the fit.
  constexpr Index kCount = 27;
  constexpr double kOffset = 0.41;
  std::vector<strip::Mode> modes;
  const auto solve = [&](Index i) {
    return strip::solve_modes(section, kx_at(i, kCount, kOffset), window, {strip::Profiles::kNone});
  };
  for (const auto& found : comm.map(kCount, solve, progress))
    modes.insert(modes.end(), found.begin(), found.end());
  return modes;
}

/// Appends the full-wave modes in the window, at `count` values of kx. `weight` gives a mode's
/// weight from its frequency. A window that starts at 0 gets no slopes.
void observe(const parallel::Communicator& comm, const strip::Section& section, Index count,
             Interval window, const std::function<double(double)>& weight,
             std::vector<Observation>& observations, Reporter& reporter) {
  // With an offset of a quarter step, no kx is the opposite of another. Symmetry often relates the
  // modes at ±kx, so such a pair would add little.
  constexpr double kOffset = 0.25;
  const auto solve = [&](Index i) {
    const double kx = kx_at(i, count, kOffset);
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

/// The widest gap below `trusted` relative to its frequency, preferring non-zero Chern numbers.
Interval gap_to_fit(std::vector<model::TopologicalGap> gaps, double trusted) {
  std::erase_if(gaps,
                [&](const model::TopologicalGap& gap) { return gap.range.middle() > trusted; });
  if (gaps.empty())
    throw InputError("wall.metal",
                     "the model has no gap in its trusted range, in which to fit the wall");
  const auto rank = [](const model::TopologicalGap& gap) {
    return std::pair{gap.chern != 0, gap.range.width() / gap.range.middle()};
  };
  return std::ranges::max(gaps, {}, rank).range;
}

/// The full-wave data for the fit: the modes in and around the gap, and with a small weight all the
/// others up to the frequency `trusted`.
std::vector<Observation> fit_data(const parallel::Communicator& comm, const strip::TileStrip& exact,
                                  Interval gap, double trusted, Reporter& reporter) {
  constexpr Index kGapKxCount = 32;
  // The weight of the modes is a smoothed box: 1 in the gap, and kOutsideWeight in the bands, where
  // the error is the bulk model's and no wall can remove it. The box covers the middle kBoxWidth of
  // the gap, so that the weight is nearly 1 over the 80% that is checked, and small at the band
  // edges.
  constexpr double kOutsideWeight = 0.02;
  constexpr double kBoxHeight = 0.98;  // 1 − kOutsideWeight
  constexpr double kBoxWidth = 0.93;
  constexpr int kBoxSteepness = 24;
  const auto near_gap = [&](double f) {
    return kOutsideWeight +
           kBoxHeight /
               (1 + std::pow(2 * (f - gap.middle()) / (kBoxWidth * gap.width()), kBoxSteepness));
  };
  std::vector<Observation> observations;
  observe(comm, exact.with(exact.plan().widened(kFitHalfWidth)), kGapKxCount,
          grown(gap, kBeyondGap), near_gap, observations, reporter);

  // The rest of the spectrum only has to stay roughly in place. Its many modes get a small weight,
  // so a cheaper strip will do: narrower, coarser, and at fewer kx.
  constexpr double kRestWeight = 0.015;
  constexpr Index kRestHalfWidth = 3;
  constexpr double kRestTolerance = 1e-3;
  constexpr Index kRestKxCount = 8;
  // Dispersive tiles do not reach down to zero, nor across a pile-up of modes.
  Interval rest = exact.plan().widened_window(gap, trusted);
  rest.high = std::min(rest.high, trusted);
  const strip::ConvergedStrip rough =
      strip::converged_strip(comm, exact.plan().widened(kRestHalfWidth), rest, kRestTolerance);
  observe(
      comm, rough.strip, kRestKxCount, rest, [](double) { return kRestWeight; }, observations,
      reporter);
  return observations;
}

/// The cuts to try: the one at the last rods, and one for each further layer of orbitals, up to a
/// little beyond the metal but less than one row out.
std::vector<model::Cut> candidate_cuts(const model::LatticeModel& model, double metal) {
  // The cut moves out in steps of kCutStep, to at most kIntoMetal behind the metal's surface (both
  // in a). An orbital that is centred just inside the metal still has much of its field in front.
  constexpr double kCutStep = 0.05;
  constexpr double kIntoMetal = 0.21;
  std::vector<model::Cut> cuts;
  std::vector<parallel::Range> last;
  for (int step = 0; kCutStep * step < std::min(metal + kIntoMetal, model.lattice.spacing(1));
       ++step) {
    const model::Cut cut{kCutStep * step, kCutStep * step};
    const std::vector<parallel::Range> kept = model::cut_extent(model, 1, kFitHalfWidth, cut).kept;
    if (std::exchange(last, kept) != kept) cuts.push_back(cut);
  }
  return cuts;
}

/// Sets the errors and the count of spurious modes. A full-wave mode that the model lacks counts as
/// off by the whole gap in frequency, and by 100% in velocity.
void compare(Calibration& result) {
  // This share of the gap is left out at each end, where edge modes spread far into the bulk.
  constexpr double kLeftOut = 0.1;
  // Where a branch turns round, its velocity vanishes. So the error is taken relative to at least
  // this velocity, in units of c.
  constexpr double kLeastVelocity = 0.01;
  const Interval middle = grown(result.gap, -kLeftOut);
  const double spurious_distance = result.gap.width() / 10;
  // The mode of the nearest frequency at the same kx, unless it is on the opposite wall.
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
    result.velocity_error =
        std::max(result.velocity_error, ours != nullptr
                                            ? std::abs(ours->velocity - exact.velocity) /
                                                  std::max(std::abs(exact.velocity), kLeastVelocity)
                                            : 1);
  }
  for (const strip::Mode& ours : result.calibrated) {
    const strip::Mode* exact = partner(ours, result.full_wave);
    if (middle.contains(ours.frequency) &&
        (exact == nullptr || std::abs(exact->frequency - ours.frequency) > spurious_distance))
      ++result.spurious;
  }
}

/// Throws if the calibrated walls have spurious modes, and warns if they are inaccurate.
void report_poor_fit(const Calibration& result, double metal, Reporter& reporter) {
  // The accuracy that a user may count on without a warning. In the paper's crystal, this error of
  // the frequency is about 2% of the gap.
  constexpr double kFrequencyTolerance = 1e-3;
  constexpr double kVelocityTolerance = 0.05;
  if (result.spurious > 0)
    throw Error(
        fmt::format("no calibration of wall.metal = {:g} keeps spurious branches out of the gap; "
                    "raise model.orbitals or model.reach",
                    metal));
  if (result.frequency_error > kFrequencyTolerance || result.velocity_error > kVelocityTolerance) {
    reporter.warn(
        fmt::format("the calibrated wall is off by up to {:.1e} in frequency and {:.1f}% in "
                    "velocity; raise model.orbitals or model.reach",
                    result.frequency_error, 100 * result.velocity_error));
  }
}

}  // namespace

Calibration calibrate(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                      const model::LatticeModel& model, std::vector<model::TopologicalGap> gaps,
                      double trusted, double metal, Reporter& reporter) {
  Calibration result;
  result.gap = gap_to_fit(std::move(gaps), trusted);
  if (!crystal::has_positive_stiffness(crystal::frozen_at(crystal, result.gap.middle())))
    throw InputError(
        "wall.metal",
        "a model cannot be calibrated where the ferrite has μ̃ < 0; use strip.solver = \"maxwell\"");
  constexpr double kExactWithin = 1e-5;  // below the error that the fit leaves
  const strip::ConvergedStrip exact =
      strip::converged_strip(comm, {crystal.lattice, {{crystal, 2 * kCheckHalfWidth + 1}}, metal},
                             grown(result.gap, kBeyondGap), kExactWithin);
  const std::vector<Observation> observations =
      fit_data(comm, exact.strip, result.gap, trusted, reporter);

  const std::vector<model::Cut> cuts = candidate_cuts(model, metal);
  const std::vector<ScalingFit> fits = comm.map(
      std::ssize(cuts), [&](Index i) { return fit_scalings(model, cuts[i], observations); });
  const auto best = std::ranges::min_element(fits, {}, &ScalingFit::misfit);
  result.walls = {cuts[best - fits.begin()], best->walls};

  // The check goes this share of the gap beyond each edge, to show the branches meeting the bands.
  constexpr double kShownBeyondGap = 0.02;
  model::LatticeModel scaled = model;
  scaled.walls = result.walls.scalings;
  const Interval shown = grown(result.gap, kShownBeyondGap);
  result.full_wave = sweep(comm, exact.strip, shown,
                           [&](double done) { reporter.progress("checking the wall", done); });
  result.calibrated =
      sweep(comm, strip::Geometry(scaled, kCheckHalfWidth, result.walls.cut), shown);
  result.plain = sweep(comm, strip::Geometry(model, kCheckHalfWidth, {}), shown);
  compare(result);
  result.frequency_error += exact.error;
  report_poor_fit(result, metal, reporter);
  return result;
}

}  // namespace gyrowave::wall

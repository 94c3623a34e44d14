#include "gyrowave/strip/stage.hpp"

#include <fmt/format.h>

#include "gyrowave/strip/lattice/half_plane.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/maxwell/bulk.hpp"
#include "gyrowave/strip/maxwell/convergence.hpp"
#include "gyrowave/strip/maxwell/surface.hpp"
#include "gyrowave/strip/modes/window.hpp"
#include "gyrowave/strip/sweep/sweep.hpp"

namespace gyrowave::strip {
namespace {

Interval window_of(const Section& section, const Settings& settings) {
  const Interval bounds = section.bounds().real;
  return settings.window.value_or(Interval{section.scale().frequency(bounds.low).real(),
                                           section.scale().frequency(bounds.high).real()});
}

/// Collective: solves every kx that the journal lacks, and reads all the modes back from it.
SolvedStrip swept(const Section& section, const Settings& settings, const KxSolver& solver,
                  const job::Job& job) {
  sweep_kx(section,
           {settings.kx, settings.infinite ? std::nullopt : settings.window, settings.ranks_per_kx},
           solver, job);
  const SavedModes saved(job.journal, std::ssize(settings.kx));
  for (Index i = 0; i < std::ssize(settings.kx); ++i) {
    if (!saved.has(i))
      throw Error("a file of the sweep cannot be read back; the same command solves its kx again");
  }
  return {{saved.modes(settings.kx), true, {}},
          saved,
          section.profile_size(),
          section.lattice(),
          settings.kx};
}

BulkRanges model_ranges(const parallel::Communicator& comm, const model::LatticeModel& model) {
  constexpr Index kPoints = 129;  // enough for a smooth outline in a figure
  const model::BulkSolver bulk(model);
  const RealVector kx = RealVector::LinSpaced(kPoints, -kPi, kPi);
  return {kx, comm.map(kPoints, [&](Index i) {
            return projected_bands(bulk, model.lattice, kx[i], false);
          })};
}

template <class AnyStrip>
SurfaceSpectrum surface_spectra(const AnyStrip& geometry, const Settings& settings,
                                const job::Job& job) {
  const parallel::Communicator& comm = job.comm();
  const Interval window = window_of(geometry, settings);
  const Index points = settings.spectral_points;
  const double broadening =
      settings.broadening.value_or(window.width() / static_cast<double>(points - 1));
  const Range mine = parallel::share(std::ssize(settings.kx), comm.rank(), comm.size());
  SurfaceSpectrum result{RealVector::LinSpaced(points, window.low, window.high), mine,
                         RealMatrix(2, points * mine.size())};
  comm.agree([&] {
    for (Index i = 0; i < mine.size(); ++i) {
      result.values.middleCols(i * points, points) =
          surface_spectrum(geometry, settings.kx[mine.begin + i], result.frequencies, broadening,
                           settings.surface_rows);
      job.reporter.progress("surface spectrum",
                            static_cast<double>(i + 1) / static_cast<double>(mine.size()));
    }
  });
  return result;
}

/// Whether the search in a non-Hermitian strip is certain to miss no mode. That is so if it finds
/// the whole spectrum. It is also so if balancing makes the matrix Hermitian at every kx, since the
/// inertia then counts the modes.
bool is_count_proved(const parallel::Communicator& comm, const Geometry& geometry,
                     const Settings& settings) {
  if (!settings.window && !settings.infinite) return true;
  const bool mine = std::ranges::all_of(comm.dealt(std::ssize(settings.kx)), [&](Index i) {
    return geometry.balance(settings.kx[i], settings.window).hermitian;
  });
  return comm.max(mine ? 0 : 1) == 0;
}

/// Records the largest error bound of a non-Hermitian strip's modes, and warns if it matters.
void judge_errors(const Geometry& geometry, Strip& strip, Reporter& reporter) {
  const double negligible = negligible_error(geometry);
  const double bound =
      strip.modes.empty() ? 0 : std::ranges::max_element(strip.modes, {}, &Mode::error)->error;
  strip.error_bound = bound;
  if (bound <= negligible) return;
  strip.count_proved = false;
  reporter.warn(fmt::format(
      "{} of the strip's {} {} are ill-conditioned and may be wrong by up to {:.2g}, and their "
      "profiles and velocities with them (modes/error in strip.h5 has each bound). The model is "
      "not Hermitian, and has an exceptional point or a skin effect that balancing does not "
      "remove; in the second case a smaller strip.half_width helps",
      std::ranges::count_if(strip.modes, [&](const Mode& mode) { return mode.error > negligible; }),
      strip.modes.size(), geometry.scale().energies ? "energies" : "frequencies", bound));
}

Census with_warning(const Census& census, Reporter& reporter) {
  if (census.agrees()) return census;
  reporter.warn(
      fmt::format("the gap above band {} has Chern number {}, but {} (top) and {} (bottom) "
                  "chiral modes were counted; it may be too narrow to hold them to a wall",
                  census.gap.above, census.gap.chern, census.top.net(), census.bottom.net()));
  return census;
}

Census full_wave_census(const parallel::Communicator& comm, const Plan& plan,
                        const model::TopologicalGap& gap) {
  constexpr double kShareOfGap = 0.01;  // as the tolerance; only the branches' crossings matter
  const double tolerance = kShareOfGap * gap.range.width();
  const auto tiles = std::make_shared<TileSet>(gap.range, tolerance, usual_degree(tolerance));
  const auto strip_of = [&](Index half_width) {
    std::shared_ptr<const Section> section;
    comm.agree([&] { section = std::make_shared<TileStrip>(plan.widened(half_width), tiles); });
    return section;
  };
  return count_chiral_modes(comm, strip_of, gap);
}

FieldSamples samples_of(const TileStrip& strip) {
  const Range rows = strip.rows();
  FieldSamples samples{TileStrip::kSamples, rows.begin,
                       RealMatrix(TileStrip::kSamples, rows.size())};
  for (Index i = 0; i < rows.size(); ++i)
    samples.heights.col(i) = strip.sample_heights(rows.begin + i);
  if (strip.plan().layers.size() > 1 || rows != strip.inner_rows())
    samples.shifts = RealVector::NullaryExpr(
        rows.size(), [&](Index i) { return strip.sample_shift(rows.begin + i); });
  return samples;
}

/// Those of a strip that is wide enough for the rows of every mode.
FieldSamples half_plane_samples(const TileStrip& strip, const std::vector<Mode>& modes) {
  Index half_width = 1;
  for (const Mode& mode : modes)
    half_width = std::max({half_width, -mode.rows.begin, mode.rows.end});
  FieldSamples samples = samples_of(strip.with(strip.plan().widened(half_width)));
  samples.half_width = half_width;
  return samples;
}

}  // namespace

SolvedStrip compute(const model::LatticeModel& model,
                    const std::vector<model::TopologicalGap>& gaps, const Settings& settings,
                    const job::Job& job) {
  const Geometry geometry(model, settings.half_width, settings.cut, settings.variation);
  const KxSolver solver = [&](double kx, const parallel::Communicator& group) {
    return settings.infinite
               ? half_plane_modes(geometry, kx, window_of(geometry, settings), settings.profiles)
               : solve_modes(geometry, kx, settings.window, settings.profiles, group);
  };
  SolvedStrip result = swept(geometry, settings, solver, job);
  if (!geometry.hermitian()) {
    result.count_proved = is_count_proved(job.comm(), geometry, settings);
    judge_errors(geometry, result, job.reporter);
  }
  result.bulk = model_ranges(job.comm(), model);
  if (settings.infinite && settings.spectral_points > 1)
    result.surface = surface_spectra(geometry, settings, job);
  if (!settings.census) return result;
  for (const model::TopologicalGap& gap : gaps)
    result.census.push_back(
        with_warning(count_chiral_modes(job.comm(), model, settings.cut, gap), job.reporter));
  return result;
}

SolvedStrip compute(const crystal::Crystal& crystal, const std::vector<model::TopologicalGap>& gaps,
                    const Settings& settings, const job::Job& job) {
  const Plan plan = Plan::of(crystal, settings);
  const Interval window = settings.window.value();
  const ConvergedStrip converged = converged_strip(job.comm(), plan, window, settings.tolerance);
  const TileStrip& section = converged.strip;
  const KxSolver solver = [&](double kx, const parallel::Communicator& group) {
    const Interval bound{window.low, std::min(window.high, plan.highest_bound_frequency(kx))};
    if (bound.width() < 0) return std::vector<Mode>();
    return settings.infinite ? half_plane_modes(section, kx, bound, settings.profiles)
                             : solve_modes(section, kx, bound, settings.profiles, group);
  };
  SolvedStrip result = swept(section, settings, solver, job);
  result.field =
      settings.infinite ? half_plane_samples(section, result.modes) : samples_of(section);
  result.bulk = bulk_ranges(job.comm(), plan, window);
  if (settings.infinite && settings.spectral_points > 1)
    result.surface = surface_spectra(section, settings, job);
  if (plan.open[0] || plan.open[1]) result.light_speed = 1 / std::sqrt(crystal.background);
  // A Fourier series with as many unknowns along the strip would have this cutoff.
  const double cutoff = static_cast<double>(section.unknowns_across_joint()) /
                        (2 * plan.lattice.vectors().col(0).norm());
  result.resolution = {settings.resolution.value_or(cutoff), converged.error};
  for (const model::TopologicalGap& gap : gaps)
    result.census.push_back(with_warning(full_wave_census(job.comm(), plan, gap), job.reporter));
  return result;
}

}  // namespace gyrowave::strip

#include "gyrowave/strip/stage.hpp"

#include <fmt/format.h>

#include "gyrowave/strip/lattice/half_plane.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/maxwell/full_wave.hpp"
#include "gyrowave/strip/modes/window.hpp"
#include "gyrowave/strip/sweep/sweep.hpp"

namespace gyrowave::strip {
namespace {

/// The number of kx at which the bulk bands are projected: enough for a smooth outline in a figure.
/// The crystal's own bands cost more than a model's, so they get fewer.
constexpr Index kModelOutlinePoints = 129;
constexpr Index kCrystalOutlinePoints = 49;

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

BulkRanges bulk_ranges(const parallel::Communicator& comm, const zone::BlochSolver& bulk,
                       const Lattice& cell, Index points) {
  const RealVector kx = RealVector::LinSpaced(points, -kPi, kPi);
  return {kx, comm.map(points, [&](Index i) { return projected_bands(bulk, cell, kx[i], false); })};
}

SurfaceSpectrum surface_spectra(const Geometry& geometry, const Settings& settings,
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

Census census_of(const model::LatticeModel& model, model::Cut cut, const model::TopologicalGap& gap,
                 const job::Job& job) {
  const Census census = count_chiral_modes(job.comm(), model, cut, gap);
  if (census.agrees()) return census;
  job.reporter.warn(
      fmt::format("the gap above band {} has Chern number {}, but {} (top) and {} (bottom) "
                  "chiral modes were counted; it may be too narrow to hold them to a wall",
                  gap.above, gap.chern, census.top.net(), census.bottom.net()));
  return census;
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
  result.bulk =
      bulk_ranges(job.comm(), model::BulkSolver(model), model.lattice, kModelOutlinePoints);
  if (settings.infinite && settings.spectral_points > 1)
    result.surface = surface_spectra(geometry, settings, job);
  if (!settings.census) return result;
  for (const model::TopologicalGap& gap : gaps)
    result.census.push_back(census_of(model, settings.cut, gap, job));
  return result;
}

SolvedStrip compute(const crystal::Crystal& crystal, const zone::BlochSolver& bulk,
                    const Settings& settings, const job::Job& job) {
  const double resolution = settings.resolution.value_or(FullWave::default_resolution(crystal));
  const FullWave section(crystal, settings.half_width, settings.metal, resolution);
  const KxSolver solver = [&](double kx, const parallel::Communicator& /*group*/) {
    return solve_modes(section, kx, settings.window, settings.profiles);
  };
  SolvedStrip result = swept(section, settings, solver, job);
  result.field = {FullWave::kSamples, section.rows().begin, section.sample_heights()};
  result.bulk = bulk_ranges(job.comm(), bulk, crystal.lattice, kCrystalOutlinePoints);
  // The error is estimated at the kx of an edge mode, if there is one.
  const auto edge =
      std::ranges::find_if(result.modes, [](const Mode& mode) { return mode.side != Side::kBulk; });
  const double kx = edge != result.modes.end() ? edge->kx : settings.kx.front();
  result.resolution = {resolution, full_wave_error(job.comm(), crystal, settings.metal, resolution,
                                                   kx, settings.window.value())};
  return result;
}

}  // namespace gyrowave::strip

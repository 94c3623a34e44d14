#include "gyrowave/strip/strip.hpp"

#include <fmt/core.h>
#include "gyrowave/strip/full_wave.hpp"
#include "gyrowave/strip/half_plane.hpp"
#include "gyrowave/strip/projection.hpp"
#include "gyrowave/strip/sweep.hpp"
#include "gyrowave/strip/sweep_store.hpp"
#include "gyrowave/strip/window.hpp"
#include "gyrowave/zone/survey.hpp"

namespace gyrowave::strip {

namespace {

Interval window_of(const Section& section, const Settings& settings) {
  const Interval bounds = section.bounds().real;
  return settings.window.value_or(Interval{section.scale().frequency(bounds.low).real(),
                                           section.scale().frequency(bounds.high).real()});
}

std::vector<Mode> solve_and_write(const Section& section, const Settings& settings,
                                  const KxSolver& solve, const io::Journal& journal,
                                  const parallel::StopRule& stop, io::File& file,
                                  Reporter& reporter) {
  sweep_kx(section, settings, solve, journal, stop, reporter);
  const SweepStore stored(journal, std::ssize(settings.kx));
  for (Index i = 0; i < std::ssize(settings.kx); ++i) {
    if (!stored.has(i))
      throw Error("a file of the sweep cannot be read back; the same command solves its kx again");
  }
  zone::write(file, section.lattice());
  file.write("kx", settings.kx, "radians per cell");
  return stored.assemble(file, settings.kx,
                         settings.maxwell ? "profiles/field" : "profiles/amplitude",
                         section.profile_size());
}

void write_projected_bands(io::File& file, const zone::BlochSolver& bulk, const Lattice& cell,
                           Index points) {
  const RealVector kx = RealVector::LinSpaced(points, -kPi, kPi);
  const auto ranges =
      file.comm().map(points, [&](Index i) { return projected_bands(bulk, cell, kx[i], false); });
  std::vector<double> flat;
  for (const std::vector<Interval>& bands : ranges) {
    for (const Interval range : bands) flat.insert(flat.end(), {range.low, range.high});
  }
  file.write("bulk/kx", {points}, kx.data(), "radians per cell");
  file.write("bulk/range", {points, bulk.bands(), 2}, flat.data(), "2πc/a");
}

void write_surface_spectrum(io::File& file, const Geometry& geometry, const Settings& settings,
                            Reporter& reporter) {
  const parallel::Communicator& comm = file.comm();
  const Interval window = window_of(geometry, settings);
  const Index points = settings.spectral_points;
  const RealVector frequencies = RealVector::LinSpaced(points, window.low, window.high);
  const double broadening =
      settings.broadening.value_or(window.width() / static_cast<double>(points - 1));
  const Range mine = parallel::share(std::ssize(settings.kx), comm.rank(), comm.size());
  RealMatrix values(2, points * mine.size());
  comm.agree([&] {
    for (Index i = 0; i < mine.size(); ++i) {
      values.middleCols(i * points, points) = surface_spectrum(
          geometry, settings.kx[mine.begin + i], frequencies, broadening, settings.surface_rows);
      reporter.progress("surface spectrum",
                        static_cast<double>(i + 1) / static_cast<double>(mine.size()));
    }
  });
  file.write("surface/kx", settings.kx, "radians per cell");
  file.write("surface/frequency", {points}, frequencies.data(), "2πc/a");
  file.declare<double>("surface/spectral", {std::ssize(settings.kx), points, 2},
                       "states per unit of frequency");
  file.write_slab("surface/spectral", {{mine.begin, 0, 0}, {mine.size(), points, 2}},
                  values.data());
}

/// Records the error bounds of a non-Hermitian strip's modes, and warns if they matter.
void report_errors(const Geometry& geometry, Strip& strip, io::File& file, Reporter& reporter) {
  const double negligible = negligible_error(geometry);
  std::vector<double> errors(strip.modes.size());
  std::ranges::transform(strip.modes, errors.begin(), &Mode::error);
  file.write("modes/error", errors, "2πc/a");
  const double bound = errors.empty() ? 0 : std::ranges::max(errors);
  strip.error_bound = bound;
  if (bound <= negligible) return;
  strip.count_proved = false;
  reporter.warn(fmt::format(
      "{} of the strip's {} {} are ill-conditioned and may be wrong by up to {:.2g}, and their "
      "profiles and velocities with them (modes/error in strip.h5 has each bound). The model is "
      "not Hermitian, and has an exceptional point or a skin effect that balancing does not "
      "remove; in the second case a smaller strip.half_width helps",
      std::ranges::count_if(errors, [&](double error) { return error > negligible; }),
      errors.size(), geometry.scale().energies ? "energies" : "frequencies", bound));
}

}  // namespace

Strip run(const model::LatticeModel& model, const std::vector<model::TopologicalGap>& gaps,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter) {
  const Geometry geometry(model, settings.half_width, settings.cut, settings.variation);
  const KxSolver solve = [&](double kx, const parallel::Communicator& group) {
    return settings.infinite
               ? half_plane_modes(geometry, kx, window_of(geometry, settings), settings.profiles)
               : solve_modes(geometry, kx, settings.window, settings.profiles, group);
  };
  const auto is_counted = [&](double kx) {
    return geometry.balance(kx, settings.window).hermitian;
  };
  Strip result{solve_and_write(geometry, settings, solve, journal, stop, file, reporter),
               geometry.hermitian() || (!settings.window && !settings.infinite) ||
                   std::ranges::all_of(settings.kx, is_counted),
               {}};
  if (!geometry.hermitian()) report_errors(geometry, result, file, reporter);
  write_projected_bands(file, model::BulkSolver(model), model.lattice, 129);
  if (settings.infinite && settings.spectral_points > 1)
    write_surface_spectrum(file, geometry, settings, reporter);
  if (!settings.census) return result;
  for (const model::TopologicalGap& gap : gaps) {
    const Census& census =
        result.census.emplace_back(count_chiral_modes(file.comm(), model, settings.cut, gap));
    if (census.agrees()) continue;
    reporter.warn(
        fmt::format("the gap above band {} has Chern number {}, but {} (top) and {} (bottom) "
                    "chiral modes were counted; it may be too narrow to hold them to a wall",
                    gap.above, gap.chern, census.top.net(), census.bottom.net()));
  }
  return result;
}

Strip run(const crystal::Crystal& crystal, const zone::BlochSolver& bulk, const Settings& settings,
          const io::Journal& journal, const parallel::StopRule& stop, io::File& file,
          Reporter& reporter) {
  const double resolution = settings.resolution.value_or(FullWave::default_resolution(crystal));
  const FullWave section(crystal, settings.half_width, settings.metal, resolution);
  const KxSolver solve = [&](double kx, const parallel::Communicator& /*group*/) {
    return solve_modes(section, kx, settings.window, settings.profiles);
  };
  Strip result{solve_and_write(section, settings, solve, journal, stop, file, reporter), true, {}};
  file.set_integer("profiles/field", "samples", FullWave::kSamples);
  const RealMatrix heights = section.sample_heights();
  file.write("profiles/r2", {heights.cols(), heights.rows()}, heights.data(), "lattice vectors");
  file.set_integer("profiles/r2", "first_row", section.rows().begin);
  write_projected_bands(file, bulk, crystal.lattice, 49);

  // The error is taken where an edge mode is, if there is one.
  const auto edge =
      std::ranges::find_if(result.modes, [](const Mode& mode) { return mode.side != Side::kBulk; });
  const double kx = edge != result.modes.end() ? edge->kx : settings.kx.front();
  result.resolution = {resolution, full_wave_error(file.comm(), crystal, settings.metal, resolution,
                                                   kx, settings.window.value())};
  return result;
}

void tidy(const io::Journal& journal) { SweepStore::clear(journal); }

}  // namespace gyrowave::strip

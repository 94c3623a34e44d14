#include "gyrowave/strip/strip.hpp"

#include <fmt/core.h>
#include "gyrowave/strip/half_plane.hpp"
#include "gyrowave/strip/projection.hpp"
#include "gyrowave/strip/sweep.hpp"
#include "gyrowave/strip/sweep_store.hpp"

namespace gyrowave::strip {

namespace {

void write_projected_bands(io::File& file, const model::LatticeModel& model) {
  constexpr Index kAlong = 129;
  const RealVector kx = RealVector::LinSpaced(kAlong, -kPi, kPi);
  const std::vector<Matrix> ranges = file.comm().map(kAlong, [&](Index i) {
    const std::vector<Interval> bands = projected_bands(model, kx[i], false);
    return Matrix(Vector::NullaryExpr(
        model.orbitals(), [&](Index n) { return Complex(bands[n].low, bands[n].high); }));
  });
  std::vector<double> flat;
  for (const Matrix& bands : ranges) {
    for (const Complex range : bands.reshaped())
      flat.insert(flat.end(), {range.real(), range.imag()});
  }
  file.write("bulk/kx", {kAlong}, kx.data(), "radians per cell");
  file.write("bulk/range", {kAlong, model.orbitals(), 2}, flat.data(), "2πc/a");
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

}  // namespace

Strip run(const model::LatticeModel& model, const std::vector<model::TopologicalGap>& gaps,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter) {
  const Geometry geometry(model, settings.half_width, settings.cut, settings.variation);
  sweep_kx(geometry, settings, journal, stop, reporter);
  const SweepStore stored(journal, std::ssize(settings.kx));
  for (Index i = 0; i < std::ssize(settings.kx); ++i) {
    if (!stored.has(i))
      throw Error("a file of the sweep cannot be read back; the same command solves its kx again");
  }
  file.write("kx", settings.kx, "radians per cell");
  Strip result{stored.assemble(file, settings.kx, model.orbitals()),
               geometry.hermitian() || (!settings.window && !settings.infinite),
               {}};
  write_projected_bands(file, model);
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

void tidy(const io::Journal& journal) { SweepStore::clear(journal); }

}  // namespace gyrowave::strip

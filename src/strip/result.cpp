#include "gyrowave/strip/result.hpp"

#include "gyrowave/zone/survey.hpp"

namespace gyrowave::strip {
namespace {

void write_bulk_ranges(io::File& file, const BulkRanges& bulk) {
  std::vector<double> flat;
  for (const std::vector<Interval>& bands : bulk.bands) {
    for (const Interval range : bands) flat.insert(flat.end(), {range.low, range.high});
  }
  file.write("bulk/kx", {bulk.kx.size()}, bulk.kx.data(), "radians per cell");
  file.write("bulk/range", {bulk.kx.size(), std::ssize(bulk.bands.at(0)), 2}, flat.data(), "2πc/a");
}

void write_surface(io::File& file, const std::vector<double>& kx, const SurfaceSpectrum& surface) {
  const Index points = surface.frequencies.size();
  file.write("surface/kx", kx, "radians per cell");
  file.write("surface/frequency", {points}, surface.frequencies.data(), "2πc/a");
  file.declare<double>("surface/spectral", {std::ssize(kx), points, 2},
                       "states per unit of frequency");
  file.write_slab("surface/spectral",
                  {{surface.mine.begin, 0, 0}, {surface.mine.size(), points, 2}},
                  surface.values.data());
}

void write_field_samples(io::File& file, const FieldSamples& samples) {
  file.set_integer("profiles/field", "samples", samples.per_side);
  file.write("profiles/r2", {samples.heights.cols(), samples.heights.rows()},
             samples.heights.data(), "lattice vectors");
  file.set_integer("profiles/r2", "first_row", samples.first_row);
  if (samples.half_width) file.set_integer("profiles/r2", "half_width", *samples.half_width);
  if (samples.shifts.size() == 0) return;
  file.write("profiles/r1", {samples.shifts.size()}, samples.shifts.data(), "lattice vectors");
  file.set_integer("profiles/r1", "first_row", samples.first_row);
}

}  // namespace

void write(io::File& file, const SolvedStrip& strip) {
  zone::write(file, strip.lattice);
  file.write("kx", strip.kx, "radians per cell");
  strip.profiles.write(file, strip.modes, strip.field ? "profiles/field" : "profiles/amplitude",
                       strip.profile_size);
  if (strip.error_bound) {
    std::vector<double> errors(strip.modes.size());
    std::ranges::transform(strip.modes, errors.begin(), &Mode::error);
    file.write("modes/error", errors, "2πc/a");
  }
  write_bulk_ranges(file, strip.bulk);
  if (strip.light_speed) {
    const RealVector line = strip.bulk.kx.cwiseAbs() * *strip.light_speed /
                            (kTwoPi * strip.lattice.vectors().col(0).norm());
    file.write("bulk/light_line", {line.size()}, line.data(), "2πc/a");
  }
  if (strip.surface) write_surface(file, strip.kx, *strip.surface);
  if (strip.field) write_field_samples(file, *strip.field);
}

void tidy(const io::Journal& journal) { SavedModes::clear(journal); }

}  // namespace gyrowave::strip

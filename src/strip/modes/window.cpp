#include "gyrowave/strip/modes/window.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

#include "gyrowave/strip/modes/modes.hpp"

namespace gyrowave::strip {

double frequency_unit(const Section& section) {
  return section.scale().energies ? section.unit() : std::sqrt(section.unit());
}

double negligible_error(const Section& section) {
  // Imported energies may be exact, so they get the stricter limit. A crystal's model has a far
  // larger error of its own.
  constexpr double kOfEnergies = 1e-8;
  constexpr double kOfFrequencies = 1e-7;
  return (section.scale().energies ? kOfEnergies : kOfFrequencies) * frequency_unit(section);
}

double frequency_error(const Section& section, Complex value, double error) {
  const SpectralBounds& bounds = section.bounds();
  error = std::min(error, std::hypot(bounds.real.width(), 2 * bounds.imaginary));
  if (section.scale().energies || error == 0) return error;
  return error / std::sqrt(std::max(std::abs(value), error)) / kTwoPi;
}

bool is_in_window(const Section& section, Interval window, Complex value) {
  const Scale scale = section.scale();
  const auto is_on = [&](double end) {
    return (scale.energies || end >= 0) &&
           std::abs((value - scale.eigenvalue(end)).real()) <= section.resolution();
  };
  return window.contains(scale.frequency(value).real()) || is_on(window.low) || is_on(window.high);
}

Box search_box(const Section& section, Interval window) {
  // These four are relative to the spectrum's size. The box is a little wider than the window, so
  // that the computed frequencies decide whether a mode at an end is inside.
  constexpr double kEndMargin = 1e-10;
  // A very narrow or flat box is widened, so that the shift need not lie on top of an eigenvalue.
  constexpr double kLeastSide = 1e-6;
  // The box is cut off at a safe distance below the spectrum, and below Section::parked. If the
  // whole window lies beyond those limits, the box keeps a small width.
  constexpr double kFloorMargin = 0.1;
  constexpr double kWidthBeyond = 1e-3;
  // For a nearly Hermitian model, the bound on the imaginary parts comes from the bulk bands. Edge
  // modes may exceed it, so it is multiplied by this margin.
  constexpr double kImaginaryAllowance = 3;
  const double unit = section.unit();
  const SpectralBounds& bounds = section.bounds();
  const double height =
      section.hermitian() ? 0 : kImaginaryAllowance * bounds.imaginary + kLeastSide * unit;
  const double floor =
      bounds.real.low - std::abs(bounds.real.low - section.origin()) - height - kFloorMargin * unit;
  const double ceiling = (section.origin() + section.parked()) / 2;
  const double beyond = kWidthBeyond * unit;
  if (section.scale().energies) {
    const double margin = kEndMargin * unit + 2 * section.resolution() +
                          std::max(kLeastSide * unit - window.width(), 0.0);
    return {{std::clamp(window.low - margin, floor, ceiling - beyond),
             std::clamp(window.high + margin, floor + beyond, ceiling)},
            {-height, height}};
  }
  const double margin = kEndMargin * frequency_unit(section) +
                        std::max(kLeastSide * std::abs(window.high) - window.width(), 0.0);
  // Re ω² = (Re ω)² − (Im ω)², and a mode with ω² < 0 has Re ω = 0.
  const double low = to_eigenvalue(std::max(window.low - margin, 0.0));
  return {{std::min(low > 0 ? std::max(low - height * height / (4 * low), floor) : floor,
                    ceiling - beyond),
           std::min(to_eigenvalue(window.high + margin), ceiling)},
          {-height, height}};
}

void explaining_failure(double kx, const std::function<void()>& search) {
  try {
    search();
  } catch (const InputError&) {
    throw;
  } catch (const Error& error) {
    throw Error(fmt::format(
        "the strip at kx = {:g}: {}; choose a strip.window in a gap, or lower strip.half_width", kx,
        error.what()));
  }
}

}  // namespace gyrowave::strip

#include "gyrowave/evolve/monitors/scattering.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>

namespace gyrowave::evolve {
namespace {

using Mask = Eigen::Array<bool, Eigen::Dynamic, 1>;

/// Below this fraction of its peak, the incident spectrum is no larger than the errors of sampling.
constexpr double kWeakest = 1e-6;
/// A transmission or reflection is given without a warning if its estimated error is at most this.
constexpr double kLargestError = 0.005;
/// Where the incident spectrum exceeds this fraction of its peak, the ratio matters most to the
/// user. It is then given even with a larger error, but with a warning.
constexpr double kStrong = 0.1;
constexpr double kLargestErrorIfStrong = 0.05;
/// A ratio may leave the range 0 to 1 by as much as the error that is accepted.
constexpr double kRangeSlack = 0.005;

/// The incident spectrum relative to its peak, which may lie outside the window.
RealVector incident_strength(const Spectrum& spectrum, const SpectrumSettings& settings,
                             const RealVector& incident) {
  // The peak is at least the total energy divided by the bandwidth, and the bandwidth is rarely
  // more than a quarter of the frequency.
  constexpr double kWidestBand = 0.25;
  double peak = std::max(incident.lpNorm<Eigen::Infinity>(), std::numeric_limits<double>::min());
  if (settings.incident && spectrum.totals.size() > 0) {
    peak = std::max(
        peak, std::abs(spectrum.totals[*settings.incident]) / (kWidestBand * settings.window.high));
  }
  const RealVector strength = incident.cwiseAbs() / peak;
  return spectrum.drive.size() > 0 ? RealVector(strength.cwiseMin(spectrum.drive)) : strength;
}

/// Such as "12 of 101 frequencies (0.5 to 0.505, 0.595 to 0.6)".
std::string list_frequencies(const RealVector& frequencies, const Mask& chosen) {
  constexpr std::size_t kMostRanges = 6;  // keeps the warning short
  std::vector<std::string> ranges;
  for (Index first = 0; first < chosen.size(); ++first) {
    if (!chosen[first] || (first > 0 && chosen[first - 1])) continue;
    Index last = first;
    while (last + 1 < chosen.size() && chosen[last + 1]) ++last;
    ranges.push_back(last == first
                         ? fmt::format("{:.5g}", frequencies[first])
                         : fmt::format("{:.5g} to {:.5g}", frequencies[first], frequencies[last]));
  }
  if (ranges.size() > kMostRanges) {
    ranges.erase(ranges.begin() + kMostRanges - 1, ranges.end() - 1);
    ranges.insert(ranges.end() - 1, "…");
  }
  return fmt::format("{} of {} frequencies ({})", chosen.count(), chosen.size(),
                     fmt::join(ranges, ", "));
}

/// The flux through a line divided by the incident flux, and how far it can be trusted.
struct FluxRatio {
  Eigen::ArrayXd ratio;
  Eigen::ArrayXd error;  ///< estimated, from ending the run
  Mask strong;           ///< where the incident spectrum is near its peak
  Mask measurable;       ///< where enough energy is incident to give a ratio
  Mask kept;             ///< where the ratio is measurable, and also in its possible range
};

FluxRatio flux_ratio(Index line, const Spectrum& spectrum, const SpectrumSettings& settings,
                     const RealVector& incident) {
  const Index count = incident.size();
  Eigen::ArrayXd line_error = Eigen::ArrayXd::Zero(count);
  Eigen::ArrayXd incident_error = line_error;
  if (spectrum.flux_error.size() > 0) {
    line_error = spectrum.flux_error.row(line);
    incident_error = settings.incident ? RealVector(spectrum.flux_error.row(*settings.incident))
                                       : spectrum.emitted_error;
  }
  const Eigen::ArrayXd size = incident.array().abs();
  const Eigen::ArrayXd strength = incident_strength(spectrum, settings, incident);
  const Eigen::ArrayXd ratio = spectrum.flux.row(line).transpose().array() / incident.array();
  // An incident energy that is itself uncertain spoils even a ratio near zero.
  const Eigen::ArrayXd error = (line_error + incident_error) / size;

  const Mask strong = strength >= kStrong;
  Mask measurable = (strength >= kWeakest && error <= kLargestError) ||
                    (strong && error <= kLargestErrorIfStrong);
  Eigen::ArrayXd highest = Eigen::ArrayXd::Constant(count, 1 + kRangeSlack);
  // A run that is too short to resolve its window is taken as a test of the set-up. It gives rough
  // ratios, with a warning of their error. They oscillate about their final values, so they may
  // exceed 1 by twice that error, up to a limit.
  constexpr double kHighestRough = 2;
  if (settings.window.width() < spectrum.resolution) {
    measurable = measurable || (strong && incident_error < size);
    highest = highest.max((1 + 2 * error).min(kHighestRough));
  }
  return {ratio, error, strong, measurable,
          measurable && ratio >= -kRangeSlack && ratio <= highest};
}

/// Warns of the frequencies at which the ratio is not given, or is not final.
void warn_of_doubts(const std::string& name, Index line, const RealVector& frequencies,
                    const FluxRatio& found, Reporter& reporter) {
  const auto& [ratio, error, strong, measurable, kept] = found;
  if (!measurable.all()) {
    reporter.warn(fmt::format(
        "the {} is null at {}: too little energy is incident there, against the peak of its "
        "spectrum or against the error from ending the run. {}",
        name, list_frequencies(frequencies, !measurable),
        (!measurable && strong).any()
            ? "Use a pulse (give the source a duration) within a gap, and absorbers, and raise "
              "evolve.until"
            : "Narrow evolve.spectrum.window, or cover it with the pulse: set the source's "
              "frequency, and a shorter duration. A larger evolve.until lowers the error"));
  }
  if (const Mask outside = measurable && !kept; outside.any()) {
    reporter.warn(fmt::format(
        "the {} is null at {}: it would be {:.3g} to {:.3g}, which is no share of the incident "
        "energy. Raise evolve.until, and see that each line counts the flow to the right of from → "
        "to, and that the incident energy includes all that reaches evolve.line[{}]",
        name, list_frequencies(frequencies, outside),
        outside.select(ratio, std::numeric_limits<double>::max()).minCoeff(),
        outside.select(ratio, std::numeric_limits<double>::lowest()).maxCoeff(), line));
  }
  if (const Mask unsettled = kept && error > kLargestError; unsettled.any()) {
    reporter.warn(fmt::format(
        "the {} is not final at {}: a little more time would change it by up to "
        "{:.2g}. Use a pulse "
        "and absorbers, and raise evolve.until",
        name, list_frequencies(frequencies, unsettled), unsettled.select(error, 0).maxCoeff()));
  }
}

/// The flux through a line divided by the incident flux. Where that cannot be trusted it is NaN,
/// with a warning.
RealVector trusted_share(const std::string& name, Index line, const Spectrum& spectrum,
                         const SpectrumSettings& settings, const RealVector& incident,
                         Reporter& reporter) {
  const FluxRatio found = flux_ratio(line, spectrum, settings, incident);
  warn_of_doubts(name, line, spectrum.frequencies, found, reporter);
  // A ratio that passes 0 or 1 by no more than the slack does so by the error of the measurement.
  const Eigen::ArrayXd& ratio = found.ratio;
  const Eigen::ArrayXd share = (ratio <= 1 + kRangeSlack).select(ratio.max(0).min(1), ratio);
  return found.kept.select(share, std::numeric_limits<double>::quiet_NaN());
}

RealVector incident_energy(const Spectrum& spectrum, const SpectrumSettings& settings) {
  return settings.incident ? RealVector(spectrum.flux.row(*settings.incident)) : spectrum.emitted;
}

}  // namespace

Scattering scattering_of(const Spectrum& spectrum, const SpectrumSettings& settings,
                         double energy_left, Reporter& reporter) {
  constexpr double kNegligibleRemainder = 1e-3;  // of the incident energy; well below kLargestError
  const RealVector incident = incident_energy(spectrum, settings);
  const double total = incident.cwiseAbs().mean() * settings.window.width();
  if (energy_left > kNegligibleRemainder * total) {
    reporter.warn(fmt::format(
        "the spectrum is not final: the domain still holds an energy of {:.2g}, against {:.2g} "
        "incident in the window. Use a pulse and absorbers, and raise evolve.until",
        energy_left, total));
  }
  const auto share = [&](const std::string& name, std::optional<Index> line) {
    return line ? trusted_share(name, *line, spectrum, settings, incident, reporter) : RealVector();
  };
  return {spectrum.frequencies, share("transmission", settings.transmitted),
          share("reflection", settings.reflected)};
}

void write_spectrum(io::File& file, const Spectrum& spectrum, const SpectrumSettings& settings,
                    const Scattering& scattering) {
  constexpr const char* kUnits = "(c/a)² per unit of frequency";
  const Index count = spectrum.frequencies.size();
  file.write("spectrum/frequency", {count}, spectrum.frequencies.data(), "2πc/a");
  file.write("spectrum/flux", {count, spectrum.flux.rows()}, spectrum.flux.data(), kUnits);
  file.write("spectrum/incident", {count}, incident_energy(spectrum, settings).data(), kUnits);
  if (settings.transmitted)
    file.write("spectrum/transmission", {count}, scattering.transmission.data(), "fraction");
  if (settings.reflected)
    file.write("spectrum/reflection", {count}, scattering.reflection.data(), "fraction");
}

}  // namespace gyrowave::evolve

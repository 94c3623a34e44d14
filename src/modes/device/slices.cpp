#include "gyrowave/modes/device/slices.hpp"

#include "gyrowave/crystal/dispersion.hpp"

namespace gyrowave::modes {
namespace {

/// The widest margin of a slice, relative to its frequency. It is no less than `overlap_at`, and
/// within the 1% that a window keeps clear of a ferrite's singular frequencies.
constexpr double kWidestMargin = 4e-3;

/// Whether one set of tiles can serve these frequencies with a few interior functions.
bool suits_one_band(const device::Device& device, const tiles::Palette& palette, Interval band) {
  // These ratios of its ends are safe margins. Tiles that are shorter than a tenth of the
  // wavelength change little with the frequency, and allow the larger one.
  constexpr double kWidest = 1.3;
  constexpr double kWidestForLongWaves = 3;
  constexpr double kLongWavePhase = kTwoPi / 10;
  constexpr double kMostIndexChange = 1.5;  // of a ferrite, since the mesh must serve the largest
  const double wavenumber = kTwoPi * band.high * std::sqrt(device.background);
  const tiles::Extent extent = extent_for_modes(device, band.high);
  const bool are_long =
      wavenumber * (device.filling ? extent.spacing : extent.pitch) < kLongWavePhase;
  if (band.high > (are_long ? kWidestForLongWaves : kWidest) * band.low) return false;
  return band.width() < 4 * kWidestMargin * band.high ||
         std::ranges::all_of(palette.substances, [&](const device::Substance& substance) {
           const auto index = [&](double frequency) {
             return std::max(substance.at(frequency).index(), 1.0);
           };
           return std::abs(std::log(index(band.high) / index(band.low))) <=
                  std::log(kMostIndexChange);
         });
}

/// A frequency, with DevicePencil::count_below there.
struct CountedFrequency {
  double frequency;
  Index below;
};

/// Appends the cuts above `low`, up to `high`, by bisection.
void add_cuts(DevicePencil& pencil, CountedFrequency low, CountedFrequency high, Index most_modes,
              std::vector<CountedFrequency>& cuts) {
  const double middle = (low.frequency + high.frequency) / 2;
  // Slices narrower than their margins would only repeat each other's work.
  if (high.below - low.below <= most_modes ||
      middle - low.frequency < 2 * overlap_at(pencil.tiled().settings(), middle)) {
    cuts.push_back(high);
    return;
  }
  const CountedFrequency cut{middle, pencil.count_below(middle)};
  add_cuts(pencil, low, cut, most_modes, cuts);
  add_cuts(pencil, cut, high, most_modes, cuts);
}

/// How far the search reaches beyond an end of the window, where `way` is −1 or 1. Modes just
/// outside may move in as the degree rises, so the nearest few must converge too.
double margin_beyond(DevicePencil& pencil, CountedFrequency end, double way) {
  constexpr Index kMostExtraModes = 4;
  const double least = overlap_at(pencil.tiled().settings(), end.frequency);
  double margin = kWidestMargin * end.frequency;
  while (margin > least &&
         std::abs(pencil.count_below(end.frequency + way * margin) - end.below) > kMostExtraModes)
    margin /= 4;
  return std::max(margin, least);
}

/// The largest distance from a frequency of `one` to its partner in `other`. If the partner has
/// left the range, it has moved at least as far as the nearer end.
double farthest_partner(const RangeSpectrum& one, const RangeSpectrum& other, bool numbered) {
  double largest = 0;
  for (Index i = 0; i < std::ssize(one.frequencies); ++i) {
    const double frequency = one.frequencies[i];
    double distance = std::min(frequency - one.range.low, one.range.high - frequency);
    if (!numbered) {
      for (const double partner : other.frequencies)
        distance = std::min(distance, std::abs(partner - frequency));
    } else if (const Index j = one.below + i - other.below;
               j >= 0 && j < std::ssize(other.frequencies)) {
      distance = std::abs(other.frequencies[j] - frequency);
    }
    largest = std::max(largest, distance);
  }
  return largest;
}

}  // namespace

std::vector<Interval> singular_frequencies(const device::Device& device) {
  const tiles::Palette palette(device);
  std::map<std::pair<int, bool>, crystal::Rod> unlike;
  for (std::size_t i = 0; i < device.rods.size(); ++i) {
    crystal::Rod& rod = unlike[{palette.of_rod[i], device.rods[i].smooth}];
    rod.ferrite = device.rods[i].substance.ferrite;
    rod.profile =
        device.rods[i].smooth ? crystal::Profile::kSuperGaussian : crystal::Profile::kCylinder;
  }
  crystal::Crystal all;
  for (const auto& [key, rod] : unlike) all.rods.push_back(rod);
  return crystal::singular_frequencies(all);
}

std::vector<Interval> frequencies_of_false_modes(const device::Device& device) {
  const tiles::Palette palette(device);
  std::vector<Interval> ranges;
  for (const device::Substance& substance : palette.substances) {
    if (!substance.ferrite || !substance.is_dispersive()) continue;
    const device::Ferrite& ferrite = *substance.ferrite;
    const double per_oersted = crystal::kGigahertzPerOersted / ferrite.ghz_per_unit;
    const double larmor = per_oersted * std::abs(ferrite.bias_oe);
    const double saturation = per_oersted * ferrite.saturation_gauss;
    ranges.push_back({larmor + saturation / 2, larmor + saturation});
  }
  return ranges;
}

bool inertia_numbers_modes(const device::Device& device, double frequency) {
  // This is the condition of crystal::has_positive_stiffness.
  return std::ranges::all_of(
      tiles::Palette(device).without_loss().substances, [&](const device::Substance& substance) {
        const device::Constants constants = substance.at(frequency);
        return constants.nu().real() > 0 && std::abs(constants.eta()) < 1 + constants.nu().real();
      });
}

bool inertia_counts_from_zero(const device::Device& device, double frequency) {
  return inertia_numbers_modes(device, frequency) &&
         std::ranges::none_of(singular_frequencies(device),
                              [&](Interval range) { return range.low < frequency; });
}

std::vector<Interval> bands_of_window(const device::Device& device, Interval window) {
  // The search ends where the wavelength is this many times the device's size. That leaves out the
  // static fields of TE waves, and is a safe margin below any resonance.
  constexpr double kLongestWave = 1000;
  const tiles::Palette palette = tiles::Palette(device).without_loss();
  const double size =
      std::sqrt(device.background) * std::max(device.box.x.width(), device.box.y.width());
  std::vector<Interval> waiting{
      {std::max(window.low, std::min(1 / (kLongestWave * size), window.high / 2)), window.high}};
  std::vector<Interval> bands;
  while (!waiting.empty()) {
    const Interval band = waiting.back();
    waiting.pop_back();
    if (suits_one_band(device, palette, band)) {
      bands.push_back(band);
      continue;
    }
    const double middle = std::sqrt(band.low * band.high);
    waiting.insert(waiting.end(), {{band.low, middle}, {middle, band.high}});
  }
  return bands;
}

Interval with_margins(Interval band) {
  return {(1 - kWidestMargin) * band.low, (1 + kWidestMargin) * band.high};
}

std::vector<WindowSlice> slices_of_band(DevicePencil& pencil, Interval band,
                                        std::array<bool, 2> ends_window) {
  // The work of keeping Krylov vectors orthogonal grows as the square of a slice's modes, and each
  // slice needs three factorisations at each degree. This many keep both moderate.
  constexpr Index kModesInSlice = 32;
  const DeviceSettings& settings = pencil.tiled().settings();
  std::vector<CountedFrequency> cuts{{band.low, pencil.count_below(band.low)}};
  add_cuts(pencil, cuts.front(), {band.high, pencil.count_below(band.high)}, kModesInSlice, cuts);

  std::vector<WindowSlice> slices;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Index count = cuts[i].below - cuts[i - 1].below;
    if (slices.empty() || slices.back().count + count > kModesInSlice)
      slices.push_back({pencil.tiled().band(), {cuts[i - 1].frequency, 0}, {}});
    WindowSlice& slice = slices.back();
    slice.count += count;
    slice.own.high = cuts[i].frequency;
    slice.range = {slice.own.low - overlap_at(settings, slice.own.low),
                   slice.own.high + overlap_at(settings, slice.own.high)};
  }
  if (ends_window[0]) slices.front().range.low = band.low - margin_beyond(pencil, cuts.front(), -1);
  if (ends_window[1]) slices.back().range.high = band.high + margin_beyond(pencil, cuts.back(), 1);
  return slices;
}

double largest_change(const RangeSpectrum& one, const RangeSpectrum& other, bool numbered) {
  return std::max(farthest_partner(one, other, numbered), farthest_partner(other, one, numbered));
}

// The cut lies in the widest gap between modes, so that it does not part a degenerate set.
Joint join_slices(const RangeSpectrum& lower, const RangeSpectrum& upper, Interval zone,
                  double error, bool numbered) {
  std::vector<double> marks{zone.low, zone.high};
  for (const RangeSpectrum* side : {&lower, &upper})
    std::ranges::copy_if(side->frequencies, std::back_inserter(marks),
                         [&](double frequency) { return zone.contains(frequency); });
  std::ranges::sort(marks);
  Interval gap{zone.low, zone.low};
  for (std::size_t i = 1; i < marks.size(); ++i) {
    if (marks[i] - marks[i - 1] > gap.width()) gap = {marks[i - 1], marks[i]};
  }
  const auto below_cut = [&](const RangeSpectrum& side) -> Index {
    return std::ranges::lower_bound(side.frequencies, gap.middle()) - side.frequencies.begin();
  };
  if (!numbered) return {below_cut(lower), below_cut(upper), gap.width() > error};
  const Index next = lower.below + below_cut(lower) - upper.below;
  if (next < 0 || next > std::ssize(upper.frequencies))
    return {below_cut(lower), below_cut(upper), false};
  return {below_cut(lower), next, true};
}

}  // namespace gyrowave::modes

#include "gyrowave/tiles/elements/medium.hpp"

#include <map>

namespace gyrowave::tiles {
namespace {

/// Adds a share of the rod's difference from the background.
void mix_in(device::Constants& sum, const device::Constants& rod, double background, double share) {
  sum.epsilon += share * (rod.epsilon - background);
  sum.mu += share * (rod.mu - 1.0);
  sum.kappa += share * rod.kappa;
}

double highest_smooth_index(const device::Constants& rod, double background) {
  double highest = 0;
  for (const double share : {0.25, 0.5, 0.75, 1.0}) {
    device::Constants mixed{background};
    mix_in(mixed, rod, background, share);
    highest = std::max(highest, mixed.index());
  }
  return highest;
}

}  // namespace

Palette::Palette(const device::Device& device)
    : background(device.background), absorber(device.absorber), te(device.te) {
  std::map<device::Substance, int> numbers;
  of_rod.reserve(device.rods.size());
  for (const device::Rod& rod : device.rods) {
    const auto [entry, is_new] = numbers.emplace(rod.substance, substances.size());
    if (is_new) substances.push_back(rod.substance);
    of_rod.push_back(entry->second);
    has_smooth_rods = has_smooth_rods || rod.smooth;
  }
}

Palette Palette::without_loss() const {
  Palette ideal = *this;
  for (device::Substance& substance : ideal.substances) substance = substance.without_loss();
  return ideal;
}

Resolution Palette::resolution(const std::vector<double>& frequencies, double tolerance) const {
  const auto [low, high] = std::ranges::minmax(frequencies);
  const double outside = kTwoPi * std::sqrt(background);
  Resolution needed{tolerance, {outside * low, outside * high}, {}, {}};
  for (const device::Substance& substance : substances) {
    double sharp = 0;
    double smooth = 0;
    for (const double frequency : substance.ferrite ? frequencies : std::vector{high}) {
      const device::Constants constants = substance.at(frequency);
      sharp = std::max(sharp, kTwoPi * frequency * constants.index());
      if (has_smooth_rods)
        smooth = std::max(smooth, kTwoPi * frequency * highest_smooth_index(constants, background));
    }
    needed.sharp.push_back(sharp);
    needed.smooth.push_back(smooth);
  }
  return needed;
}

Medium::Medium(const Palette& palette, double frequency, double loss, double frequency_of_ferrites)
    : palette_(palette), omega_(kTwoPi * frequency), loss_(loss) {
  constants_.reserve(palette.substances.size());
  for (const device::Substance& substance : palette.substances)
    constants_.push_back(substance.at(frequency_of_ferrites));
}

Medium::Medium(const Palette& palette, Complex omega_squared)
    : palette_(palette),
      omega_(std::sqrt(omega_squared.real())),
      loss_(omega_ > 0 ? -omega_squared.imag() / omega_ : 0) {
  constants_.reserve(palette.substances.size());
  for (const device::Substance& substance : palette.substances)
    constants_.push_back(substance.at(std::sqrt(omega_squared) / kTwoPi));
}

device::Constants Medium::constants_at(const Kind& kind, int body, const Vec2& r) const {
  device::Constants sum{palette_.background};
  int sharp = 0;
  for (const Inclusion& rod : kind.rods) {
    if (!rod.smooth && sharp++ == body) return constants_[rod.substance];
    if (!rod.smooth || body >= 0) continue;
    const double squared = rod.shape.to_circle(r).squaredNorm();
    mix_in(sum, constants_[rod.substance], palette_.background,
           std::exp2(-squared * squared * squared));
  }
  return sum;
}

Coefficients Medium::at(const Kind& kind, int body, const Vec2& r) const {
  device::Constants constants = constants_at(kind, body, r);
  if (palette_.is_reference) constants = {constants.epsilon / constants.nu()};
  // The substances for TE waves give the equation of H times the background's ε. Undoing that
  // keeps the currents and the powers in their true units.
  const double scale = palette_.te ? 1 / palette_.background : 1;
  const Complex weight = scale * constants.epsilon;
  return {scale * constants.nu(), scale * constants.eta(), mass_per_weight() * weight, weight};
}

double Medium::absorption(const Kind& kind, const Vec2& r) const {
  double gamma = 0;
  for (const AbsorbingSide& side : kind.absorbers) {
    const double depth =
        std::max(0.0, 1 - std::abs(r[side.axis] - side.position) / palette_.absorber.depth);
    gamma += palette_.absorber.strength * depth * depth * depth;
  }
  return gamma;
}

bool Medium::is_uniform(const Kind& kind, int body, const mesh::TriangleMap& triangle) {
  const auto& [a, b, c] = triangle.corners();
  const std::vector corners{a, b, c};
  const auto is_reached = [&](const Inclusion& rod) {
    return rod.smooth &&
           (triangle.is_curved() || device::distance_to_polygon(rod.shape.centre, corners) <
                                        device::Rod::kSmoothReach * rod.shape.reach());
  };
  return body >= 0 || std::ranges::none_of(kind.rods, is_reached);
}

}  // namespace gyrowave::tiles

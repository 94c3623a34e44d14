#include "gyrowave/crystal/dispersion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "gyrowave/core/error.hpp"

namespace gyrowave::crystal {

std::vector<Interval> singular_frequencies(const Crystal& crystal) {
  constexpr double kClearance = 0.01;  // relative; any nearer, the modes are too many to resolve
  std::vector<Interval> ranges;
  const auto add = [&](double low, double high) {
    ranges.push_back({(1 - kClearance) * low, (1 + kClearance) * high});
  };
  for (const Rod& rod : crystal.rods) {
    if (!rod.ferrite || !rod.is_dispersive()) continue;
    const double per_oersted = kGigahertzPerOersted / rod.ferrite->ghz_per_unit;
    const double larmor = per_oersted * std::abs(rod.ferrite->bias_oe);
    const double top = larmor + per_oersted * rod.ferrite->saturation_gauss;
    // The flank of a super-Gaussian has every saturation from zero up. A sharp rod has modes
    // piled up where μ = 0, and on its surface where μ + κ = −1; and ν is infinite at the top.
    if (rod.profile == Profile::kSuperGaussian) add(larmor, top);
    for (const double frequency : {std::sqrt(larmor * top), (larmor + top) / 2, top})
      add(frequency, frequency);
  }
  return ranges;
}

std::optional<Interval> regular_range(const Crystal& crystal, double frequency) {
  Interval range{0, std::numeric_limits<double>::infinity()};
  for (const Interval singular : singular_frequencies(crystal)) {
    if (singular.contains(frequency)) return std::nullopt;
    if (singular.high < frequency) range.low = std::max(range.low, singular.high);
    if (singular.low > frequency) range.high = std::min(range.high, singular.low);
  }
  return range;
}

void require_positive_mu_tilde(const std::string& key, const Crystal& crystal, Interval window) {
  for (const Rod& rod : crystal.rods) {
    if (!rod.ferrite || !rod.is_dispersive()) continue;
    // μ̃ is negative from the first of a sharp rod's singular frequencies to the last.
    const std::vector<Interval> singular = singular_frequencies({crystal.lattice, {rod}});
    const Interval range{singular.front().low, singular.back().high};
    if (window.high <= range.low || range.high <= window.low) continue;
    const double gigahertz = rod.ferrite->ghz_per_unit;
    throw InputError(
        key, fmt::format("a ferrite has a negative effective permeability from about {:.4g} to "
                         "{:.4g} ({:.4g} to {:.4g} GHz), where dispersive modes cannot be told "
                         "from false ones on its surface. Keep the window outside that range, or "
                         "freeze the ferrite at a crystal.frequency_ghz",
                         range.low, range.high, range.low * gigahertz, range.high * gigahertz));
  }
}

Crystal frozen_at(Crystal crystal, double frequency) {
  for (Rod& rod : crystal.rods) {
    if (!rod.ferrite || !rod.is_dispersive()) continue;
    const double gigahertz = frequency * rod.ferrite->ghz_per_unit;
    rod.material = ferrite(rod.material.epsilon, rod.ferrite->bias_oe,
                           rod.ferrite->saturation_gauss, gigahertz);
    rod.ferrite->frozen_ghz = gigahertz;
  }
  return crystal;
}

Crystal thawed(Crystal crystal) {
  for (Rod& rod : crystal.rods) {
    if (!rod.ferrite) continue;
    rod.material = {rod.material.epsilon};
    rod.ferrite->frozen_ghz.reset();
  }
  return crystal;
}

bool has_positive_permeability(const Crystal& crystal) {
  return std::ranges::all_of(
      crystal.rods, [](const Rod& rod) { return rod.material.mu > std::abs(rod.material.kappa); });
}

bool has_positive_stiffness(const Crystal& crystal) {
  return std::ranges::all_of(crystal.rods, [](const Rod& rod) {
    const double nu = 1 / rod.material.mu_tilde();
    return nu > 0 && std::abs(rod.material.eta()) < 1 + nu;
  });
}

}  // namespace gyrowave::crystal

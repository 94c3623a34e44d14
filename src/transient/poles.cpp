#include "gyrowave/transient/poles.hpp"

#include <map>

#include "gyrowave/core/error.hpp"

namespace gyrowave::transient {
namespace {

struct TruePole {
  Complex omega;
  double residue = 0;
};

/// The distinct poles of the dispersive substances, by their real parts. Those of a
/// super-Gaussian's flank are sampled. A negative pole is put on the side where waves decay, which
/// Polder's formula with a linewidth does not do; that hardly shows in the window.
std::vector<TruePole> true_poles(const tiles::Palette& palette) {
  constexpr int kFlankSamples = 200;
  const int samples = palette.has_smooth_rods ? kFlankSamples : 0;
  std::map<std::pair<double, double>, double> residues;
  for (const device::Substance& substance : palette.substances) {
    if (!substance.ferrite || !substance.is_dispersive()) continue;
    const device::Ferrite& ferrite = *substance.ferrite;
    const double per_oersted = kTwoPi * crystal::kGigahertzPerOersted / ferrite.ghz_per_unit;
    for (int i = 0; i <= samples; ++i) {
      const double share = std::pow(1 - static_cast<double>(i) / kFlankSamples, 2);
      const double residue = per_oersted * share * ferrite.saturation_gauss;
      for (const double sign : {1, -1})
        residues[{sign * (per_oersted * std::abs(ferrite.bias_oe) + residue),
                  per_oersted * ferrite.linewidth_oe / 2}] = residue;
    }
  }
  std::vector<TruePole> poles;
  poles.reserve(residues.size());
  for (const auto& [place, residue] : residues)
    poles.push_back({{place.first, place.second}, residue});
  return poles;
}

/// Up to `count` poles that stand for those of the true ones that lie in a range to one side of
/// `middle`. Their distances from it are in geometric progression, and they have the least loss.
void add_spread(const std::vector<TruePole>& all, Interval range, double middle, Index count,
                std::vector<Complex>& poles) {
  std::vector<Complex> within;
  for (const TruePole& pole : all) {
    if (range.contains(pole.omega.real())) within.push_back(pole.omega);
  }
  if (std::ssize(within) <= count) {
    poles.insert(poles.end(), within.begin(), within.end());
    return;
  }
  const double width = std::ranges::min(within, {}, [](Complex z) { return z.imag(); }).imag();
  const double first = within.front().real() - middle;
  const double ratio = (within.back().real() - middle) / first;
  for (Index i = 0; i < count; ++i)
    poles.emplace_back(
        middle + first * std::pow(ratio, static_cast<double>(i) / static_cast<double>(count - 1)),
        width);
}

}  // namespace

FerritePoles::FerritePoles(const tiles::Palette& palette, Interval window) {
  constexpr double kLargestError = 1e-4;  // of ν and η, which are about 1
  constexpr Index kMostOnASide = 16;      // each is as large as the field itself
  constexpr double kFar = std::numeric_limits<double>::infinity();
  const std::vector<TruePole> exact = true_poles(palette);
  const double middle = kTwoPi * window.middle();
  double nearest = middle;
  for (const TruePole& pole : exact) nearest = std::min(nearest, std::abs(pole.omega - middle));
  // Samples that are too close together could not tell the terms apart.
  const double spacing = std::max(kPi * window.width() / 2, nearest / 20);
  omegas_ = {middle - spacing, middle, middle + spacing};
  for (const double omega : omegas_) media_.emplace_back(palette, omega / kTwoPi, 0);

  for (Index count = 2; count <= kMostOnASide; ++count) {
    poles_.clear();
    add_spread(exact, {-kFar, 0}, middle, 2, poles_);  // these are far from the window
    add_spread(exact, {0, middle}, middle, count, poles_);
    add_spread(exact, {middle, kFar}, middle, count, poles_);
    const auto is_matched = [&](const TruePole& pole) {
      return error_for(pole.omega, pole.residue, window) < kLargestError;
    };
    if (!std::ranges::all_of(exact, is_matched)) continue;
    if (poles_.size() % 2 == 1) poles_.push_back(2.0 * poles_.back());
    return;
  }
  throw InputError(
      "evolve.window",
      "it comes too near the resonances of a super-Gaussian ferrite, or of many different "
      "ferrites; narrow it, or make the pulse longer");
}

double FerritePoles::error_for(Complex pole, double residue, Interval window) const {
  // Beyond these shares of the window, a pulse that fills it is under 1% of its peak.
  constexpr std::array kShares{0.15, 0.35, 0.65, 0.85};
  const auto exact = [&](double omega) { return residue / (omega - pole); };
  const Vector terms = terms_of({exact(omegas_[0]), exact(omegas_[1]), exact(omegas_[2])});
  double largest = 0;
  for (const double share : kShares) {
    const double omega = kTwoPi * std::lerp(window.low, window.high, share);
    Complex sum = terms[0];
    for (Index l = 0; l < std::ssize(poles_); ++l) sum += terms[l + 1] / (omega - poles_[l]);
    const double error = std::abs(sum - exact(omega));
    if (!(error <= largest)) largest = error;
  }
  return largest;
}

// The first and second divided differences of 1/(ω − pole) are slope(pole) and
// −slope(pole) × last(pole). So their ratio finds the pole, and two neighbours can match both.
Vector FerritePoles::terms_of(const Samples& values) const {
  constexpr double kNegligible = 1e-13;
  Vector terms = Vector::Zero(1 + std::ssize(poles_));
  terms[0] = values[1];
  if (poles_.empty() || std::abs(values[1] - values[0]) < kNegligible) return terms;
  const auto slope = [&](Index l) {
    return -1.0 / ((omegas_[0] - poles_[l]) * (omegas_[1] - poles_[l]));
  };
  const auto last = [&](Index l) { return 1.0 / (omegas_[2] - poles_[l]); };
  const Complex first = (values[1] - values[0]) / (omegas_[1] - omegas_[0]);
  const Complex second =
      ((values[2] - values[1]) / (omegas_[2] - omegas_[1]) - first) / (omegas_[2] - omegas_[0]);
  const Complex wanted = -second / first;

  Index nearest = 0;
  for (Index l = 1; l < std::ssize(poles_); ++l) {
    if (std::abs(last(l) - wanted) < std::abs(last(nearest) - wanted)) nearest = l;
  }
  terms[nearest + 1] = first / slope(nearest);
  for (const Index other : {nearest - 1, nearest + 1}) {
    if (other < 0 || other >= std::ssize(poles_) || last(other).real() * last(nearest).real() < 0)
      continue;
    const Complex share = (wanted - last(nearest)) / (last(other) - last(nearest));
    constexpr double kRounding = 1e-9;
    if (!(share.real() > kRounding)) continue;
    terms[other + 1] = share * first / slope(other);
    terms[nearest + 1] *= 1.0 - share;
    break;
  }
  for (Index l = 0; l < std::ssize(poles_); ++l)
    terms[0] -= terms[l + 1] / (omegas_[1] - poles_[l]);
  return terms;
}

tiles::Coefficients FerritePoles::term(Index which, const tiles::Kind& kind, int body,
                                       const Vec2& r) const {
  Samples sums;
  Samples differences;
  Complex weight;
  for (std::size_t i = 0; i < media_.size(); ++i) {
    const tiles::Coefficients sample = media_[i].at(kind, body, r);
    sums[i] = sample.nu + sample.eta;
    differences[i] = sample.nu - sample.eta;
    weight = sample.weight;
  }
  const Complex sum = terms_of(sums)[which];
  const Complex difference = terms_of(differences)[which];
  return {(sum + difference) / 2.0, (sum - difference) / 2.0, 0, weight};
}

}  // namespace gyrowave::transient

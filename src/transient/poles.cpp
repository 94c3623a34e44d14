#include "gyrowave/transient/poles.hpp"

#include <set>

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::transient {
namespace {

/// The positive poles of the dispersive substances, as real and imaginary parts. The flank of a
/// super-Gaussian has all those down to 2πf₀.
std::set<std::pair<double, double>> true_poles(const tiles::Palette& palette) {
  std::set<std::pair<double, double>> poles;
  for (const device::Substance& substance : palette.substances) {
    if (!substance.ferrite || !substance.is_dispersive()) continue;
    const device::Ferrite& ferrite = *substance.ferrite;
    const double per_oersted = kTwoPi * crystal::kGigahertzPerOersted / ferrite.ghz_per_unit;
    for (const double share : {1.0, 0.5, 0.02}) {
      if (share == 1 || palette.has_smooth_rods)
        poles.emplace(per_oersted * (std::abs(ferrite.bias_oe) + share * ferrite.saturation_gauss),
                      per_oersted * ferrite.linewidth_oe / 2);
    }
  }
  return poles;
}

}  // namespace

FerritePoles::FerritePoles(const tiles::Palette& palette, Interval window) {
  constexpr std::size_t kMostExact = 2;
  const std::set<std::pair<double, double>> exact = true_poles(palette);
  are_exact_ = exact.size() <= kMostExact;
  if (are_exact_) {
    for (const auto& [real, imaginary] : exact)
      poles_.insert(poles_.end(), {{real, imaginary}, {-real, -imaginary}});
  } else {
    // The negative ones are far from the window, and fewer do.
    const Interval range{0.98 * exact.begin()->first, 1.02 * exact.rbegin()->first};
    const double width = exact.begin()->second;
    for (const auto& [count, sign] : {std::pair{4, 1.0}, {2, -1.0}}) {
      const ChebyshevNodes nodes(range, count);
      for (const double pole : nodes.points) poles_.push_back(sign * Complex(pole, width));
    }
  }
  // Samples that are too close together could not tell the terms apart.
  const double middle = kTwoPi * window.middle();
  double nearest = middle;
  for (const Complex pole : poles_) nearest = std::min(nearest, std::abs(pole - middle));
  const double half = std::max(kPi * window.width(), 0.2 * nearest);
  const Index count = 1 + std::ssize(poles_);
  const RealVector omegas = ChebyshevNodes({middle - half, middle + half}, count).points;
  const auto terms_at = [&](double omega) -> Vector {
    return Vector::NullaryExpr(
        count, [&](Index l) { return l == 0 ? Complex(1) : 1.0 / (omega - poles_[l - 1]); });
  };
  Matrix terms(count, count);
  for (Index i = 0; i < count; ++i) {
    terms.row(i) = terms_at(omegas[i]);
    media_.emplace_back(palette, omegas[i] / kTwoPi, 0);
  }
  from_samples_ = solve(terms, Matrix::Identity(count, count));

  constexpr double kLargestError = 1e-4;
  for (const auto& [real, imaginary] : exact) {
    const Complex pole(real, imaginary);
    const Vector residues = from_samples_ * Vector((omegas.array() - pole).inverse());
    for (const double frequency : {window.low, window.middle(), window.high}) {
      const Complex sum = terms_at(kTwoPi * frequency).cwiseProduct(residues).sum();
      if (!(std::abs(sum * (kTwoPi * frequency - pole) - 1.0) < kLargestError))
        throw InputError(
            "evolve.window",
            "it comes too near the resonances of a super-Gaussian ferrite, or of many different "
            "ferrites; narrow it, or make the pulse longer");
    }
  }
}

tiles::Coefficients FerritePoles::term(Index which, const tiles::Kind& kind, int body,
                                       const Vec2& r) const {
  const tiles::Coefficients first = media_.front().at(kind, body, r);
  // Differences vanish exactly where nothing is dispersive.
  tiles::Coefficients sum{which == 0 ? first.nu : 0, which == 0 ? first.eta : 0, 0, first.weight};
  for (Index i = 1; i < std::ssize(media_); ++i) {
    const tiles::Coefficients sample = media_[i].at(kind, body, r);
    sum.nu += from_samples_(which, i) * (sample.nu - first.nu);
    sum.eta += from_samples_(which, i) * (sample.eta - first.eta);
  }
  return sum;
}

}  // namespace gyrowave::transient

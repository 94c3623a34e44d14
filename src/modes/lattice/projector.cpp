#include "gyrowave/modes/lattice/projector.hpp"

#include <limits>

#include "gyrowave/core/flush_to_zero.hpp"
#include "gyrowave/evolve/modal/window_modes.hpp"
#include "gyrowave/model/bulk.hpp"

namespace gyrowave::modes {
namespace {

/// Bounds on the eigenvalues of s N s.
Interval disordered_spectrum(const evolve::Layout& layout) {
  constexpr double kSafety = 0.01;  // of the width, since the series diverges outside its interval
  Interval clean = model::spectral_bounds(layout.model()).real;
  // A metal wall's S† N S keeps N's signs, but may bring its lowest eigenvalue nearer to zero.
  if (layout.model().walls.depth() > 0) clean.low = std::min(clean.low, 0.0);
  const double least = std::pow(1 - layout.disorder().strength, 2);
  const double most = std::pow(1 + layout.disorder().strength, 2);
  const Interval range{std::min(least * clean.low, most * clean.low),
                       std::max(least * clean.high, most * clean.high)};
  const double margin = range.width() > 0 ? kSafety * range.width() : 1;
  return {range.low - margin, range.high + margin};
}

/// The distance from an eigenvalue to the nearest band of the clean model; 0 within a band.
double distance_to_bands(const model::LatticeModel& model, double eigenvalue) {
  constexpr Index kMeshPoints = 24;  // along each side of the zone, which is enough for an estimate
  const model::BulkSolver bulk(model);
  RealVector lowest = RealVector::Constant(model.orbitals(), std::numeric_limits<double>::max());
  RealVector highest = -lowest;
  for (const Vec2& k : zone::Mesh{kMeshPoints}.points()) {
    const RealVector values = bulk.eigenvalues(k).real();
    lowest = lowest.cwiseMin(values);
    highest = highest.cwiseMax(values);
  }
  return (lowest.array() - eigenvalue).max(eigenvalue - highest.array()).max(0.0).minCoeff();
}

}  // namespace

Projector::Projector(const evolve::Domain& domain, double frequency)
    : domain_(domain),
      operator_(domain),
      disorder_(evolve::disorder_factors(domain)),
      spectrum_(disordered_spectrum(domain.layout())) {
  // The nearest band lies this many widths away, where the step is complete to 2e-4. That leaves
  // room for disorder to narrow the gap.
  constexpr double kWidthsToBand = 2.5;
  // The coefficient n falls as exp(−(n w/2)²), with w as an angle, so this n w leaves 2e-3 of it.
  constexpr double kTermsTimesWidth = 5;
  // These bound the cost where there is no gap, and keep the step sharp far from any band.
  constexpr double kMostTerms = 600;
  constexpr double kFewestTerms = 40;
  const double eigenvalue = domain.model().scale.eigenvalue(frequency).real();
  // With H = middle + half-width × cos θ, the series is a Fourier series in θ.
  const auto angle = [&](double value) {
    return std::acos(std::clamp(2 * (value - spectrum_.middle()) / spectrum_.width(), -1.0, 1.0));
  };
  const double step = angle(eigenvalue);
  const double distance = distance_to_bands(domain.model(), eigenvalue);
  const double to_band =
      std::min(angle(eigenvalue - distance) - step, step - angle(eigenvalue + distance));
  const double width = std::clamp(to_band / kWidthsToBand, kTermsTimesWidth / kMostTerms,
                                  kTermsTimesWidth / kFewestTerms);
  coefficients_.resize(std::lround(kTermsTimesWidth / width));
  coefficients_[0] = 1 - step / kPi;
  for (Index i = 1; i < coefficients_.size(); ++i) {
    const auto n = static_cast<double>(i);
    coefficients_[i] = -2 * std::sin(n * step) / (kPi * n) * std::exp(-std::pow(n * width / 2, 2));
  }
}

// The recurrence runs on the amplitudes a = s v, for which H becomes s² N.
Vector Projector::apply(const Vector& v) {
  const FlushToZero flush;
  const evolve::Rectangle& cells = domain_.tile();
  const Index columns = cells.columns.size();
  const std::array fields{domain_.make_field(), domain_.make_field()};
  Vector sum = v.cwiseProduct(disorder_);
  evolve::copy(evolve::ConstView::packed(sum.data(), cells, domain_.orbitals()), fields[0].view(),
               cells);
  sum *= coefficients_[0];
  Vector force(v.size());  // −N a
  for (Index n = 1; n < coefficients_.size(); ++n) {
    const evolve::Field& last = fields[(n - 1) % 2];
    operator_.apply(last, evolve::View::packed(force.data(), cells, domain_.orbitals()));
    const double factor = (n == 1 ? -2 : -4) / spectrum_.width();
    const double middle = spectrum_.middle();
    const double coefficient = coefficients_[n];
    for (Index row = cells.rows.begin, i = 0; row < cells.rows.end; ++row) {
      for (Index p = 0; p < domain_.orbitals(); ++p) {
        using Packed = Eigen::Map<Eigen::Array2d>;  // a complex number in one register
        const Cell first{cells.columns.begin, row};
        Complex* a = &last.view()(first, p);
        Complex* old = &fields[n % 2].view()(first, p);
        const auto packed = [](Complex& z) { return Packed(reinterpret_cast<double*>(&z)); };
        for (Index m = 0; m < columns; ++m, ++i) {
          const Eigen::Array2d next =
              factor * (disorder_[i] * disorder_[i] * packed(force[i]) + middle * packed(a[m])) -
              packed(old[m]);
          packed(old[m]) = next;
          packed(sum[i]) += coefficient * next;
        }
      }
    }
  }
  return sum.cwiseProduct(disorder_.cwiseInverse());
}

}  // namespace gyrowave::modes

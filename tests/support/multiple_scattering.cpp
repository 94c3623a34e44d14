// About a cylinder of radius a, in a background with the wave number k, the field is
//
//     E = Σ (uₘ Hₘ(ka) Jₘ(kr) + tₘ uₘ Hₘ(kr)/Hₘ(ka)) exp(imθ),
//
// where H is the outgoing Hankel function H⁽²⁾. The first term falls on the cylinder and the second
// is scattered by it. Graf's addition theorem turns what one cylinder scatters into what falls on
// another, which gives a linear system for the amplitudes u. Jₘ falls and Hₘ grows like m!, and the
// factors Hₘ(ka) cancel that, so the system stays well conditioned at any order.
#include "support/multiple_scattering.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::fixtures {

namespace {

/// Bessel functions of high order leave the range of a double, though the products that are needed
/// do not.
using WideComplex = std::complex<long double>;

/// The waves Hₘ(k|r|) exp(imθ) at one point r, for |m| up to an order.
class OutgoingWaves {
 public:
  OutgoingWaves(double k, const Vec2& r, int order) : order_(order), values_(2 * order + 1) {
    const double x = k * r.norm();
    const WideComplex direction(r[0] / r.norm(), r[1] / r.norm());
    // H grows with the order, so its recurrence is stable upwards.
    WideComplex hankel(j0(x), -y0(x));
    WideComplex next(j1(x), -y1(x));
    WideComplex turn = 1;
    for (int m = 0; m <= order; ++m) {
      values_[order + m] = hankel * turn;
      values_[order - m] = (m % 2 == 0 ? hankel : -hankel) * std::conj(turn);
      hankel = std::exchange(next, 2.0L * (m + 1) / x * next - hankel);
      turn *= direction;
    }
  }

  const WideComplex& operator[](int m) const { return values_[order_ + m]; }

 private:
  int order_;
  std::vector<WideComplex> values_;
};

/// Sₘ(z) = m! (2/z)ᵐ Jₘ(z), for m from 0 to at least `order`. It tends to 1 at high orders, and
/// depends on z² alone, so a complex refractive index needs no choice of sign.
std::vector<Complex> reduced_bessel(Complex z_squared, int order) {
  // From this order on, the n-th term of the power series is below 1/n!, so little cancels and 20
  // terms are exact to rounding. Lower orders follow by the recurrence, which is stable downwards.
  const int top = std::max(order, static_cast<int>(std::abs(z_squared) / 4));
  constexpr int kTerms = 20;
  std::vector<Complex> s(top + 2);
  for (const int m : {top, top + 1}) {
    Complex term = 1;
    for (int n = 1; n <= kTerms; ++n) {
      s[m] += term;
      term *= -z_squared / (4.0 * n * (m + n));
    }
  }
  for (int m = top; m > 0; --m) s[m - 1] = s[m] - z_squared / (4.0 * m * (m + 1)) * s[m + 1];
  return s;
}

struct RoundScatterer {
  Vec2 centre;
  double radius = 0;
  std::optional<device::Constants> constants = {};  ///< none for metal
  int order = 0;                                    ///< the largest |m| that is kept

  /// The square of its own wave number q; 0 for metal.
  Complex q_squared(double omega) const {
    return constants ? omega * omega * constants->epsilon / constants->nu() : 0;
  }
};

/// How a cylinder answers an incident wave of the order m with uₘ = 1.
struct PartialWave {
  WideComplex over_hankel;  ///< 1/Hₘ(ka)
  Complex scattered;        ///< tₘ
  Complex inside;           ///< the amplitude of (r/a)^|m| S_|m|(qr) exp(imθ) within the cylinder
};

/// For m from −order to order. By docs/conventions.md (1), E and the flux r ν dE/dr − η m E are
/// continuous at the surface. The Wronskian x (Jₘ′Hₘ − JₘHₘ′) = 2i/π removes Jₘ′ from the solution.
std::vector<PartialWave> partial_waves(const RoundScatterer& cylinder, double omega, double k) {
  const double x = k * cylinder.radius;
  const Complex z_squared = cylinder.q_squared(omega) * cylinder.radius * cylinder.radius;
  const std::vector<Complex> inner = reduced_bessel(z_squared, cylinder.order + 1);
  const std::vector<Complex> outer = reduced_bessel(x * x, cylinder.order);
  const OutgoingWaves hankel(k, {cylinder.radius, 0}, cylinder.order + 1);
  std::vector<PartialWave> waves;
  for (int m = -cylinder.order; m <= cylinder.order; ++m) {
    const int n = std::abs(m);
    const long double bessel = outer[n].real() * std::pow(x / 2.0L, n) / std::tgamma(n + 1.0L);
    PartialWave wave{1.0L / hankel[m], -Complex(bessel * hankel[n]), 0};
    if (const auto& constants = cylinder.constants) {
      // These slopes are r d/dr, and the outer one is that of Hₙ(kr)/Hₙ(ka).
      const Complex inner_slope = 1.0 * n * inner[n] - z_squared / (2.0 * (n + 1)) * inner[n + 1];
      const Complex outer_slope = 1.0 * n - x * Complex(hankel[n + 1] / hankel[n]);
      const Complex flux = constants->nu() * inner_slope - 1.0 * m * constants->eta() * inner[n];
      wave.inside = 2.0 * kI / kPi / (flux - outer_slope * inner[n]);
      wave.scattered += wave.inside * inner[n];
    }
    waves.push_back(wave);
  }
  return waves;
}

/// Cylinders and line currents in an unbounded background.
class ScatteringProblem {
 public:
  ScatteringProblem(const device::Device& device, std::vector<steady::Source> sources,
                    double frequency)
      : omega_(kTwoPi * frequency),
        k_(omega_ * std::sqrt(device.background)),
        sources_(std::move(sources)) {
    for (const device::Rod& rod : device.rods) {
      if (rod.smooth) throw Error("multiple scattering needs rods with sharp surfaces");
      add_cylinder(rod.shape, rod.substance.at(frequency));
    }
    for (const device::Shape& metal : device.metals) add_cylinder(metal, std::nullopt);
    for (const int axis : {0, 1}) {
      const auto [low, high] = device.sides[axis];
      if (low == device::Boundary::kOpen && high == device::Boundary::kOpen) continue;
      if (low == device::Boundary::kMetal && high == device::Boundary::kOpen) {
        add_images(axis, device.box[axis].low);
      } else if (low == device::Boundary::kOpen && high == device::Boundary::kMetal) {
        add_images(axis, device.box[axis].high);
      } else {
        throw Error("multiple scattering needs each side to be open, or metal facing an open one");
      }
    }
    for (const RoundScatterer& cylinder : cylinders_) {
      if (distance_to_others(cylinder) <= cylinder.radius)
        throw Error("multiple scattering needs cylinders that touch nothing");
      for (const steady::Source& source : sources_) {
        if ((source.at - cylinder.centre).norm() <= cylinder.radius)
          throw Error("multiple scattering needs the sources outside the cylinders");
      }
    }
  }

  /// Finds the amplitudes u at the present orders.
  void find_amplitudes() {
    waves_.clear();
    first_ = {0};
    for (const RoundScatterer& cylinder : cylinders_) {
      waves_.push_back(partial_waves(cylinder, omega_, k_));
      first_.push_back(first_.back() + std::ssize(waves_.back()));
    }
    if (cylinders_.empty()) return;
    Matrix system = Matrix::Identity(first_.back(), first_.back());
    Vector from_sources(first_.back());
    for (std::size_t i = 0; i < cylinders_.size(); ++i) {
      from_sources.segment(first_[i], std::ssize(waves_[i])) = incident_from_sources(i);
      for (std::size_t j = 0; j < cylinders_.size(); ++j) {
        if (j == i) continue;
        system.block(first_[i], first_[j], std::ssize(waves_[i]), std::ssize(waves_[j])) =
            -incident_from_cylinder(i, j);
      }
    }
    amplitudes_ = solve(std::move(system), from_sources);
    if (!amplitudes_.allFinite()) throw Error("the amplitudes of multiple scattering overflow");
  }

  /// Raises the order of each cylinder whose last waves are still felt at a probe or at another
  /// cylinder. Returns whether there was one.
  bool raise_orders(const std::vector<Vec2>& probes) {
    // A hundredth of the promised error, since the cluster may resonate and amplify what is lost.
    constexpr double kNegligible = 1e-12;
    // Twice this order, which Graf's theorem needs, is still within the range of a long double.
    constexpr int kOrderLimit = 400;
    bool raised = false;
    for (std::size_t i = 0; i < cylinders_.size(); ++i) {
      RoundScatterer& cylinder = cylinders_[i];
      double nearest = distance_to_others(cylinder);
      for (const Vec2& probe : probes) {
        // Inwards a wave falls as (r/a)ᵐ, which is as it does outwards at the distance a²/r.
        const double r = (probe - cylinder.centre).norm();
        if (r > 0) nearest = std::min(nearest, std::max(r, cylinder.radius * cylinder.radius / r));
      }
      if (std::isinf(nearest)) continue;
      const int order = cylinder.order;
      const auto decay = static_cast<double>(
          std::abs(OutgoingWaves(k_, {nearest, 0}, order)[order] * waves_[i].back().over_hankel));
      // Two orders at each end, because a symmetry may remove every other one.
      const auto own = amplitudes_.segment(first_[i], std::ssize(waves_[i]));
      const double last = std::hypot(own.head(2).norm(), own.tail(2).norm());
      if (last * decay <= kNegligible * amplitudes_.cwiseAbs().maxCoeff()) continue;
      cylinder.order += order / 2;
      if (cylinder.order > kOrderLimit) throw Error("multiple scattering does not converge");
      raised = true;
    }
    return raised;
  }

  Complex field_at(const Vec2& r) const {
    Complex field = 0;
    for (std::size_t i = 0; i < cylinders_.size(); ++i) {
      const Vec2 from_centre = r - cylinders_[i].centre;
      if (from_centre.norm() < cylinders_[i].radius) return field_inside(i, from_centre);
      field += field_outside(i, from_centre);
    }
    for (const steady::Source& source : sources_)
      field += omega_ / 4 * source.current * Complex(OutgoingWaves(k_, r - source.at, 0)[0]);
    return field;
  }

 private:
  void add_cylinder(const device::Shape& shape, const std::optional<device::Constants>& constants) {
    if (shape.is_polygon() || shape.radii[0] != shape.radii[1])
      throw Error("multiple scattering needs circles");
    RoundScatterer cylinder{shape.centre, shape.radii[0], constants};
    // Orders below the number of wavelengths round the surface can resonate, so the series starts
    // a safe margin above that.
    constexpr int kSpareOrders = 5;
    const double wave_number = std::max(k_, std::sqrt(cylinder.q_squared(omega_)).real());
    cylinder.order = static_cast<int>(wave_number * cylinder.radius) + kSpareOrders;
    cylinders_.push_back(cylinder);
  }

  /// Replaces a metal wall by the mirror image of everything. The images of the currents are
  /// reversed, so that E = 0 on the wall, and so are those of the biases, which are axial vectors.
  void add_images(int axis, double wall) {
    for (RoundScatterer image : std::vector(cylinders_)) {
      image.centre[axis] = 2 * wall - image.centre[axis];
      if (image.constants) image.constants->kappa *= -1;
      cylinders_.push_back(image);
    }
    for (steady::Source image : std::vector(sources_)) {
      image.at[axis] = 2 * wall - image.at[axis];
      image.current *= -1;
      sources_.push_back(image);
    }
  }

  /// From a cylinder's centre to the nearest surface of another.
  double distance_to_others(const RoundScatterer& cylinder) const {
    double nearest = std::numeric_limits<double>::infinity();
    for (const RoundScatterer& other : cylinders_) {
      if (&other != &cylinder)
        nearest = std::min(nearest, (other.centre - cylinder.centre).norm() - other.radius);
    }
    return nearest;
  }

  /// The sources' part of cylinder i's amplitudes. A unit current has the field (ω/4) H₀(kr).
  Vector incident_from_sources(std::size_t i) const {
    const int order = cylinders_[i].order;
    Vector incident = Vector::Zero(std::ssize(waves_[i]));
    for (const steady::Source& source : sources_) {
      const OutgoingWaves graf(k_, cylinders_[i].centre - source.at, order);
      for (int m = -order; m <= order; ++m) {
        incident[order + m] +=
            omega_ / 4 * source.current * Complex(graf[-m] * waves_[i][order + m].over_hankel);
      }
    }
    return incident;
  }

  /// The matrix that takes cylinder j's amplitudes to their part of cylinder i's. By Graf's
  /// theorem, the outgoing wave n of j holds Jₘ(kr) exp(imθ) about i with a weight that is the
  /// outgoing wave n − m of j at the centre of i.
  Matrix incident_from_cylinder(std::size_t i, std::size_t j) const {
    const int to = cylinders_[i].order;
    const int from = cylinders_[j].order;
    const OutgoingWaves graf(k_, cylinders_[i].centre - cylinders_[j].centre, to + from);
    Matrix block(std::ssize(waves_[i]), std::ssize(waves_[j]));
    for (int n = -from; n <= from; ++n) {
      const PartialWave& wave = waves_[j][from + n];
      const WideComplex sent = WideComplex(wave.scattered) * wave.over_hankel;
      for (int m = -to; m <= to; ++m)
        block(to + m, from + n) = Complex(graf[n - m] * sent * waves_[i][to + m].over_hankel);
    }
    return block;
  }

  /// What cylinder i scatters to the point r from its centre.
  Complex field_outside(std::size_t i, const Vec2& r) const {
    const int order = cylinders_[i].order;
    const OutgoingWaves outgoing(k_, r, order);
    Complex field = 0;
    for (int m = -order; m <= order; ++m) {
      const PartialWave& wave = waves_[i][order + m];
      field += amplitudes_[first_[i] + order + m] * wave.scattered *
               Complex(outgoing[m] * wave.over_hankel);
    }
    return field;
  }

  /// The total field within cylinder i, at the point r from its centre.
  Complex field_inside(std::size_t i, const Vec2& r) const {
    const RoundScatterer& cylinder = cylinders_[i];
    const int order = cylinder.order;
    const std::vector<Complex> s =
        reduced_bessel(cylinder.q_squared(omega_) * r.squaredNorm(), order);
    Complex field = 0;
    for (int m = -order; m <= order; ++m) {
      field += amplitudes_[first_[i] + order + m] * waves_[i][order + m].inside * s[std::abs(m)] *
               std::pow(r.norm() / cylinder.radius, std::abs(m)) *
               phase(m * std::atan2(r[1], r[0]));
    }
    return field;
  }

  double omega_;
  double k_;
  std::vector<steady::Source> sources_;
  std::vector<RoundScatterer> cylinders_;
  std::vector<std::vector<PartialWave>> waves_;  // by cylinder
  std::vector<Index> first_;                     // where each cylinder's amplitudes start
  Vector amplitudes_;
};

}  // namespace

Vector scattered_field(const device::Device& device, const std::vector<steady::Source>& sources,
                       const std::vector<Vec2>& probes, double frequency) {
  ScatteringProblem problem(device, sources, frequency);
  problem.find_amplitudes();
  while (problem.raise_orders(probes)) problem.find_amplitudes();
  Vector field(std::ssize(probes));
  for (Index i = 0; i < field.size(); ++i) field[i] = problem.field_at(probes[i]);
  return field;
}

}  // namespace gyrowave::fixtures

#include "gyrowave/tiles/round/round_tile.hpp"

#include <map>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/gauss.hpp"
#include "gyrowave/tiles/round/bessel.hpp"

namespace gyrowave::tiles {
namespace {

/// The least and the greatest distance of the outline from the cylinder's centre.
Interval radii_of(const Kind& kind) {
  const Vec2& centre = kind.rods[0].shape.centre;
  Interval radii{-device::distance_to_polygon(centre, kind.outline), 0};
  for (const Vec2& corner : kind.outline)
    radii.high = std::max(radii.high, (corner - centre).norm());
  return radii;
}

/// The exact solutions f(r) exp(imθ) outside the cylinder, for |m| up to the order. Each f is a sum
/// of J and Y that joins the solution inside.
class Waves {
 public:
  Waves(const Coefficients& rod, Complex wavenumber, double radius, double size, Index order)
      : wavenumber_(wavenumber), order_(order), of_j_(2 * order + 1), of_y_(2 * order + 1) {
    const Complex inner = radius * std::sqrt(rod.mass / rod.nu);
    const Complex outer = radius * wavenumber;
    const Vector inside = bessel_j(inner, order + 2);
    const Vector j = bessel_j(outer, order + 2);
    const Vector y = bessel_y(outer, order + 2);
    const Vector j_far = bessel_j(size * wavenumber, order + 2);
    const Vector y_far = bessel_y(size * wavenumber, order + 2);
    for (Index m = -order; m <= order; ++m) {
      const Index n = std::abs(m);
      // E, and r times ν ∂E/∂r + iη ∂E/r∂θ, are continuous.
      const Complex flux =
          rod.nu * z_times_slope(inside, n, inner) - rod.eta * static_cast<double>(m) * inside[n];
      const Complex a = z_times_slope(y, n, outer) * inside[n] - y[n] * flux;
      const Complex b = j[n] * flux - z_times_slope(j, n, outer) * inside[n];
      const double scale =
          std::abs(a) * (std::abs(j_far[n]) + std::abs(j_far[n + 1])) + std::abs(b * y_far[n]);
      of_j_[order + m] = a / scale;
      of_y_[order + m] = b / scale;
    }
  }

  Index count() const { return of_j_.size(); }

  /// A column a wave: its value, its derivative along the normal, and that of the wave f(r)
  /// exp(−imθ), which solves the transposed equation.
  void evaluate(const Vec2& r, const Vec2& normal, Index row, std::array<Matrix, 3>& values) const {
    const double distance = r.norm();
    const Complex z = distance * wavenumber_;
    const Vector j = bessel_j(z, order_ + 2);
    const Vector y = bessel_y(z, order_ + 2);
    const double outwards = normal.dot(r) / (distance * distance);
    const double sideways = device::cross(r, normal) / (distance * distance);
    Complex turn = 1;
    for (Index n = 0; n <= order_; ++n, turn *= Complex(r[0], r[1]) / distance) {
      const Complex j_slope = outwards * z_times_slope(j, n, z);
      const Complex y_slope = outwards * z_times_slope(y, n, z);
      for (const Index m : {-n, n}) {
        const Index wave = order_ + m;
        const Complex angular = m < 0 ? std::conj(turn) : turn;
        const Complex f = of_j_[wave] * j[n] + of_y_[wave] * y[n];
        const Complex radial = of_j_[wave] * j_slope + of_y_[wave] * y_slope;
        const Complex around = Complex(-f.imag(), f.real()) * (sideways * static_cast<double>(m));
        values[0](row, wave) = f * angular;
        values[1](row, wave) = (radial + around) * angular;
        values[2](row, wave) = (radial - around) * std::conj(angular);
      }
    }
  }

 private:
  Complex wavenumber_;
  Index order_;
  Vector of_j_;
  Vector of_y_;
};

/// A Gauss rule with the polynomials of an edge at its points: those of the two ends, and then the
/// modes.
struct EdgeRule {
  GaussRule gauss;
  RealMatrix polynomials;

  static const EdgeRule& of(Index count, Index degree) {
    static std::map<std::pair<Index, Index>, EdgeRule> known;
    const auto [entry, is_new] = known.try_emplace({count, degree});
    EdgeRule& rule = entry->second;
    if (!is_new) return rule;
    rule = {gauss_rule(count), RealMatrix(count, degree + 1)};
    for (Index i = 0; i < count; ++i) {
      const double t = rule.gauss.points[i];
      rule.polynomials.row(i) << 1 - t, t, Basis::of_degree(degree).modes_at(t).transpose();
    }
    return rule;
  }
};

/// Integrals over the outline, between the waves u, the transposed waves v and the polynomials φ.
struct OutlineIntegrals {
  Matrix waves;    // ∂ₙv u
  Matrix fluxes;   // φ ∂ₙu
  Matrix adjoint;  // φ ∂ₙv
  // These take each edge to be of unit length.
  Matrix gram;      // ū u
  Matrix overlaps;  // φ u
  RealMatrix mass;  // φ φ
};

OutlineIntegrals integrate(const Kind& kind, const Waves& waves, const TileUnknowns& unknowns,
                           double size) {
  const Index count = waves.count();
  const Matrix zero = Matrix::Zero(unknowns.size(), count);
  OutlineIntegrals sums{
      Matrix::Zero(count, count), zero, zero,
      Matrix::Zero(count, count), zero, RealMatrix::Zero(unknowns.size(), unknowns.size())};
  std::array<Matrix, 3> values;
  for (Index edge = 0; edge < unknowns.vertices; ++edge) {
    const Index next = (edge + 1) % unknowns.vertices;
    const Vec2 side = kind.outline[next] - kind.outline[edge];
    // About a point for each half period of the highest wave, and a few more.
    const Index for_waves = 4 + std::lround(0.3 * static_cast<double>(count) * side.norm() / size);
    const EdgeRule& rule = EdgeRule::of(std::max(unknowns.degree + 2, for_waves), unknowns.degree);
    const Index points = rule.gauss.points.size();
    for (Matrix& part : values) part.resize(points, count);
    for (Index i = 0; i < points; ++i)
      waves.evaluate(kind.outline[edge] + rule.gauss.points[i] * side - kind.rods[0].shape.centre,
                     {side[1], -side[0]}, i, values);

    std::vector<int> rows{static_cast<int>(edge), static_cast<int>(next)};
    for (Index m = 0; m + 1 < unknowns.degree; ++m)
      rows.push_back(static_cast<int>(unknowns.mode(edge, m)));
    const RealMatrix real_tests = rule.polynomials.transpose() * rule.gauss.weights.asDiagonal();
    const Matrix tests = real_tests;
    const Matrix weighted = rule.gauss.weights.asDiagonal() * values[0];
    sums.waves.noalias() += values[2].transpose() * weighted;
    sums.gram.noalias() += values[0].adjoint() * weighted;
    sums.overlaps(rows, Eigen::indexing::all) += Matrix(tests * values[0]);
    sums.fluxes(rows, Eigen::indexing::all) += Matrix(tests * values[1]);
    sums.adjoint(rows, Eigen::indexing::all) += Matrix(tests * values[2]);
    sums.mass(rows, rows) += RealMatrix(real_tests * rule.polynomials);
  }
  return sums;
}

}  // namespace

bool is_round(const Kind& kind) {
  constexpr double kMostRatio = 1.8;  // a square has 1.41
  if (kind.rods.size() != 1 || kind.foci.size() > 1 || !kind.metals.empty() ||
      !kind.ports.empty() || !kind.absorbers.empty())
    return false;
  const Inclusion& rod = kind.rods[0];
  if (rod.smooth || rod.shape.is_polygon() || rod.shape.radii[0] != rod.shape.radii[1])
    return false;
  const Interval radii = radii_of(kind);
  return radii.low > 1.2 * rod.shape.radii[0] && radii.high < kMostRatio * radii.low;
}

// This is the hybrid Trefftz method: the waves match the polynomials on the outline in the weak
// sense. A polynomial that no wave resembles, as on a very short edge, would then cost no energy;
// so what the waves leave of it is penalised, as in the virtual element method.
std::optional<Matrix> round_tile_matrix(const Kind& kind, const Medium& medium, Index degree) {
  constexpr double kMostCondition = 1e9;  // of the integrals between the waves
  constexpr double kMostEntry = 100;      // they are about 1 away from a resonance
  const Index order = 2 * degree;         // about as many waves as a square has polynomials
  const Interval radii = radii_of(kind);
  const Shape& cylinder = kind.rods[0].shape;
  // The waves are those of the equation divided by the background's ν, which is 1/ε for TE waves.
  const Coefficients outside = medium.at(kind, -1, Vec2::Zero());
  const double nu = outside.nu.real();
  const Coefficients inside = medium.at(kind, 0, cylinder.centre);
  const Coefficients rod{inside.nu / nu, inside.eta / nu, inside.mass / nu, inside.weight / nu};
  const Complex wavenumber = std::sqrt(outside.mass / nu);
  const double phase_across = std::abs(wavenumber) * radii.high;
  if (std::pow(radii.high / radii.low, 2 * order) > kMostCondition ||
      phase_across > mesh::kMostPhase ||
      !(cylinder.radii[0] * std::abs(std::sqrt(rod.mass / rod.nu)) <= kLargestBesselArgument))
    return std::nullopt;

  const Waves waves(rod, wavenumber, cylinder.radii[0], radii.high, order);
  const OutlineIntegrals sums =
      integrate(kind, waves, {std::ssize(kind.outline), 0, degree, 0}, radii.high);
  const std::optional<Matrix> matching = inverse_of(sums.waves);
  const std::optional<Matrix> fitting = inverse_of(sums.gram);
  if (!matching || !fitting) return std::nullopt;
  const auto penalty = static_cast<double>(degree);  // a high mode's energy over its mean square
  Matrix matrix = penalty * sums.mass;
  matrix.noalias() += sums.fluxes * Matrix(*matching * sums.adjoint.transpose());
  matrix.noalias() -= penalty * sums.overlaps * Matrix(*fitting * sums.overlaps.adjoint());
  if (!(matrix.cwiseAbs2().maxCoeff<Eigen::PropagateNaN>() <= kMostEntry * kMostEntry))
    return std::nullopt;
  matrix *= nu;
  return matrix;
}

}  // namespace gyrowave::tiles

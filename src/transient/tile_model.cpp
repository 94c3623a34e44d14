#include "gyrowave/transient/tile_model.hpp"

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/tiles/elements/inner_functions.hpp"

namespace gyrowave::transient {
namespace {

Matrix hermitian_part_of(const Matrix& a) { return (a + a.adjoint()) / 2; }

}  // namespace

TileModel::TileModel(const tiles::Kind& kind, const mesh::Mesh& mesh, const tiles::Palette& palette,
                     const FerritePoles& ferrites, const Request& request)
    : poles(ferrites.poles()) {
  // A slow wave magnifies an error of the frequencies a thousandfold, and that is about the energy
  // of what the functions leave out.
  constexpr double kShareOfTolerance = 2e-4;
  const Interval window = request.window;
  tiles::Elements elements(kind, mesh, request.degree);
  // With this much more loss the tile cannot resonate.
  const tiles::Medium damped(palette, window.middle(), request.loss + kPi * window.width());
  tiles::KeptInterior none;
  const tiles::Condensed base(elements, damped, none);
  const tiles::TileUnknowns outline = base.unknowns();
  const Matrix extensions = base.extended(Matrix::Identity(outline.size(), outline.size()));
  tiles::InnerFunctions inner(
      elements, base,
      [&](double frequency) { return tiles::Medium(palette, frequency, request.loss); }, window,
      kShareOfTolerance * request.tolerance);
  if (outline.ports > 0) inner.add(extensions.rightCols(outline.ports));
  inner.cover(window, true);
  inner.make_reproducible();  // so that another machine can read the checkpoints

  unknowns = {outline.vertices, inner.functions().cols(), outline.degree, 0};
  Matrix functions = extensions.leftCols(outline.vertices);
  if (unknowns.interior > 0) append_columns(functions, inner.functions());
  append_columns(functions,
                 extensions.middleCols(outline.vertices, outline.of_field() - outline.vertices));

  const auto form = [&](const tiles::Elements::CoefficientsAt& coefficients) -> Matrix {
    const auto of_triangle = [&](int triangle) {
      return elements.integral(triangle, coefficients, kind.stretch);
    };
    return functions.adjoint() * base.product(of_triangle, functions);
  };
  const auto of_term = [&](Index term) {
    return form([&](int body, const Vec2& r) { return ferrites.term(term, kind, body, r); });
  };
  constant = of_term(0);
  for (Index l = 0; l < std::ssize(poles); ++l) residues.push_back(of_term(l + 1));
  mass = form([&](int body, const Vec2& r) {
    return tiles::Coefficients{0, 0, -damped.at(kind, body, r).weight, 0};
  });
  damping = kI * request.loss * mass;
  if (!kind.absorbers.empty()) {
    damping += form([&](int body, const Vec2& r) {
      return tiles::Coefficients{
          0, 0, -kI * damped.absorption(kind, r) * damped.at(kind, body, r).weight, 0};
    });
  }
  if (!kind.is_outside()) set_totals(form, kind, ferrites);

  at_ports = base.fields_at(kind.ports, functions);
  at_pixels = base.fields_at(request.pixels, functions);
  const mesh::Locator locator(mesh);
  readings.setZero(2 * std::ssize(request.readings), (2 + std::ssize(poles)) * size());
  Index row = 0;
  for (const tiles::Reading& reading : request.readings) {
    const auto [values, body] = base.gradient_at(locator, reading.at, functions);
    readings.row(row++).head(size()) = values.row(0);
    for (Index term = 0; term <= std::ssize(poles); ++term) {
      const Eigen::Matrix2cd tensor = ferrites.term(term, kind, body, reading.at).tensor();
      const Eigen::RowVector2cd along =
          reading.normal[0] * tensor.row(0) + reading.normal[1] * tensor.row(1);
      readings.row(row).segment(term == 0 ? 0 : (term + 1) * size(), size()) =
          -along[0] * values.row(1) - along[1] * values.row(2);
    }
    ++row;
  }
  if (request.fits_fields && !kind.is_outside())
    prepare_fit(elements, base.at_quadrature_points(functions), ferrites);
}

// Without loss, ½ (E† T(0) E + (ω̂E)† M ω̂E + Σ (ω̂mₗ)† (Rₗ/poleₗ) ω̂mₗ) is conserved. Here mₗ is the
// field of a pole, and ω̂mₗ = E + poleₗ mₗ.
void TileModel::set_totals(
    const std::function<Matrix(const tiles::Elements::CoefficientsAt&)>& form,
    const tiles::Kind& kind, const FerritePoles& ferrites) {
  const Index n = size();
  norm = hermitian_part_of(mass);
  for (const int axis : {0, 1}) {
    moments[axis] = form([&](int body, const Vec2& r) {
      return tiles::Coefficients{0, 0, -r[axis] * ferrites.term(0, kind, body, r).weight.real(), 0};
    });
  }
  energy.setZero((2 + std::ssize(poles)) * n, (2 + std::ssize(poles)) * n);
  energy.topLeftCorner(n, n) = hermitian_part_of(constant);
  energy.block(n, n, n, n) = norm;
  for (Index l = 0; l < std::ssize(poles); ++l) {
    const Matrix residue = hermitian_part_of(residues[l]);
    const Index first = (2 + l) * n;
    energy.block(0, first, n, n) = energy.block(first, 0, n, n) = residue;
    energy.block(first, first, n, n) = poles[l].real() * residue;
  }
  energy /= 2;
}

Matrix TileModel::form_at(Complex omega) const {
  Matrix sum = constant + omega * damping - omega * omega * mass;
  for (std::size_t l = 0; l < poles.size(); ++l) sum += residues[l] / (omega - poles[l]);
  return sum;
}

Matrix TileModel::load_at(Complex shift) const {
  Matrix load = shift * mass - damping;
  append_columns(load, mass);
  for (std::size_t l = 0; l < poles.size(); ++l)
    append_columns(load, residues[l] / (shift - poles[l]));
  return load;
}

// The unknowns of an edge come from the field on that edge alone, so neighbouring tiles agree on
// them. The inner functions are then fitted to the rest by least squares.
void TileModel::prepare_fit(const tiles::Elements& elements, const Matrix& values,
                            const FerritePoles& ferrites) {
  constexpr Index kInnerPoints = 400;
  const std::vector<Vec2>& corners = elements.kind.outline;
  const Index modes = unknowns.degree - 1;
  const RealVector shares = ChebyshevNodes({0, 1}, modes).points;
  Matrix on_edge(modes, modes);
  for (Index i = 0; i < modes; ++i) on_edge.row(i) = elements.basis.modes_at(shares[i]);
  const Matrix to_modes = solve(on_edge, Matrix::Identity(modes, modes));

  const std::vector<tiles::QuadraturePoint> inside = elements.quadrature();
  const Index stride =
      1 + 2 * (std::ssize(inside) / (2 * kInnerPoints));  // odd, so it meets no pattern of the rule
  const Index count = std::ssize(inside) / stride;
  const Index vertices = unknowns.vertices;
  fit_.setZero(size(), vertices * unknowns.degree + count);
  fit_points_ = corners;
  fit_.topLeftCorner(vertices, vertices).setIdentity();
  for (Index edge = 0; edge < vertices; ++edge) {
    const Index next = (edge + 1) % vertices;
    for (Index i = 0; i < modes; ++i) {
      for (Index m = 0; m < modes; ++m) {
        auto row = fit_.row(unknowns.mode(edge, m));
        row[std::ssize(fit_points_)] = to_modes(m, i);
        row[edge] -= (1 - shares[i]) * to_modes(m, i);
        row[next] -= shares[i] * to_modes(m, i);
      }
      fit_points_.emplace_back(corners[edge] + shares[i] * (corners[next] - corners[edge]));
    }
  }
  const Matrix sampled = values(Eigen::seqN(0, count, stride), Eigen::indexing::all);
  RealVector weights(count);
  for (Index i = 0; i < count; ++i) {
    const tiles::QuadraturePoint& point = inside[i * stride];
    weights[i] = point.area * ferrites.term(0, elements.kind, point.body, point.at).weight.real();
    fit_points_.push_back(point.at);
  }
  if (unknowns.interior == 0) return;
  Matrix rest = -sampled * fit_;
  rest.rightCols(count) += Matrix::Identity(count, count);
  const Matrix inner = sampled.middleCols(vertices, unknowns.interior);
  const Matrix weighted = inner.adjoint() * weights.asDiagonal();
  // The functions have unit energy. This penalty on it keeps an error of the samples out of those
  // that are too fine to be seen in the field.
  const double penalty = 1e-6 / static_cast<double>(stride);
  fit_.middleRows(vertices, unknowns.interior) = solve(
      weighted * inner + penalty * Matrix::Identity(inner.cols(), inner.cols()), weighted * rest);
}

Vector TileModel::fitted(const std::function<Complex(const Vec2&)>& field) const {
  if (fit_points_.empty()) return Vector::Zero(size());
  return fit_ * Vector(Vector::NullaryExpr(std::ssize(fit_points_),
                                           [&](Index i) { return field(fit_points_[i]); }));
}

}  // namespace gyrowave::transient

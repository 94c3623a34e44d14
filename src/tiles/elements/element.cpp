#include "gyrowave/tiles/elements/element.hpp"

#include <Eigen/LU>
#include <functional>

namespace gyrowave::tiles {
namespace {

/// The factors of ∂₁v ∂₁u, of ∂₁v ∂₂u + ∂₂v ∂₁u, of ∂₂v ∂₂u, of ∂₁v ∂₂u − ∂₂v ∂₁u and of v u, in
/// the coordinates of the reference triangle.
using Terms = Eigen::Matrix<Complex, 1, 5>;
constexpr Index kCurlTerm = 3;
constexpr Index kMassTerm = 4;

Terms terms_of(const Coefficients& medium, const std::array<Complex, 2>& stretch,
               const Mat2& jacobian) {
  const double determinant = jacobian.determinant();
  const double area = std::abs(determinant);
  const Mat2 inverse = jacobian.inverse();
  const Complex along_x = area * medium.nu * stretch[1] / stretch[0];
  const Complex along_y = area * medium.nu * stretch[0] / stretch[1];
  const auto metric = [&](int i, int j) {
    return inverse(i, 0) * inverse(j, 0) * along_x + inverse(i, 1) * inverse(j, 1) * along_y;
  };
  return {metric(0, 0), metric(0, 1), metric(1, 1), kI * medium.eta * (determinant / area),
          -area * medium.mass * stretch[0] * stretch[1]};
}

/// The integral of real terms, which have a row for each point of the quadrature rule.
RealMatrix integrated(const Basis& basis, const Eigen::ArrayXXd& terms) {
  const Index count = terms.rows();
  const auto part = [&](Index which) {
    return basis.samples.middleRows(which * count, count).array();
  };
  if (terms.leftCols(kMassTerm).isZero(0))
    return part(2).matrix().transpose() * RealMatrix(part(2).colwise() * terms.col(kMassTerm));
  const Eigen::ArrayXd upper = terms.col(1) + terms.col(kCurlTerm);
  const Eigen::ArrayXd lower = terms.col(1) - terms.col(kCurlTerm);
  RealMatrix weighted(3 * count, basis.size());
  weighted.topRows(count) = part(0).colwise() * terms.col(0) + part(1).colwise() * upper;
  weighted.middleRows(count, count) = part(0).colwise() * lower + part(1).colwise() * terms.col(2);
  weighted.bottomRows(count) = part(2).colwise() * terms.col(kMassTerm);
  return basis.samples.transpose() * weighted;
}

/// The terms at the points of the quadrature rule, with its weights.
Matrix weighted_terms(const Basis& basis, const mesh::TriangleMap& map,
                      const std::function<Coefficients(const Vec2&)>& coefficients,
                      const std::array<Complex, 2>& stretch = {1, 1}) {
  Matrix terms(basis.weights.size(), Terms::SizeAtCompileTime);
  for (Index i = 0; i < terms.rows(); ++i) {
    const mesh::TriangleMap::Image image = map(basis.points[i]);
    terms.row(i) = basis.weights[i] * terms_of(coefficients(image.at), stretch, image.jacobian);
  }
  return terms;
}

/// The integral of v u times a function of the place.
RealMatrix weighted_mass(const Basis& basis, const mesh::TriangleMap& map,
                         const std::function<double(const Vec2&)>& function) {
  const RealVector weights = weighted_terms(basis, map,
                                            [&](const Vec2& r) {
                                              return Coefficients{0, 0, -function(r), 0};
                                            })
                                 .col(kMassTerm)
                                 .real();
  const auto values = basis.samples.bottomRows(weights.size());
  return values.transpose() * RealMatrix(weights.asDiagonal() * values);
}

}  // namespace

Elements::Elements(const Kind& of_kind, const mesh::Mesh& on_mesh, Index degree)
    : kind(of_kind),
      mesh(on_mesh),
      basis(Basis::of_degree(degree)),
      integrals_(mesh.triangles.size()),
      graded_(mesh.triangles.size()) {}

Matrix Elements::integral(int triangle, const CoefficientsAt& coefficients,
                          const std::array<Complex, 2>& stretch) const {
  const mesh::Triangle& corners = mesh.triangles[triangle];
  const Matrix terms = weighted_terms(
      basis, {mesh, corners}, [&](const Vec2& r) { return coefficients(corners.body, r); },
      stretch);
  if (terms.isZero(0)) return {};
  Matrix sum = integrated(basis, terms.real());
  if (!terms.imag().isZero(0)) sum.imag() = integrated(basis, terms.imag());
  return sum;
}

std::vector<QuadraturePoint> Elements::quadrature() const {
  std::vector<QuadraturePoint> points;
  for (const mesh::Triangle& triangle : mesh.triangles) {
    const mesh::TriangleMap map(mesh, triangle);
    for (Index i = 0; i < basis.weights.size(); ++i) {
      const mesh::TriangleMap::Image image = map(basis.points[i]);
      points.push_back(
          {image.at, triangle.body, basis.weights[i] * std::abs(image.jacobian.determinant())});
    }
  }
  return points;
}

Matrix Elements::graded_matrix(int triangle, const Medium& medium) {
  const auto local = [&](int body, const Vec2& r) { return medium.at(kind, body, r); };
  // Parts that do not depend on the frequency are worth keeping only if the materials do not
  // either.
  if (medium.palette().is_dispersive() || !kind.absorbers.empty()) {
    return integral(triangle, [&](int body, const Vec2& r) {
      Coefficients all = local(body, r);
      all.mass -= kI * medium.omega() * medium.absorption(kind, r) * all.weight;
      return all;
    });
  }
  Graded& known = graded_[triangle];
  if (known.palette != &medium.palette()) {
    known = {&medium.palette(),
             integral(triangle,
                      [&](int body, const Vec2& r) {
                        Coefficients flux = local(body, r);
                        flux.mass = 0;
                        return flux;
                      }),
             integral(triangle, [&](int body, const Vec2& r) {
               return Coefficients{0, 0, -local(body, r).weight, 0};
             })};
  }
  return known.stiffness - medium.mass_per_weight() * known.mass;
}

Matrix Elements::matrix(int triangle, const Medium& medium) {
  const int body = mesh.triangles[triangle].body;
  const mesh::TriangleMap map(mesh, mesh.triangles[triangle]);
  if (!Medium::is_uniform(kind, body, map)) return graded_matrix(triangle, medium);

  const mesh::TriangleMap::Image middle = map(Vec2::Constant(1.0 / 3));
  const Coefficients material = medium.at(kind, body, middle.at);
  const Terms terms = terms_of(material, kind.stretch, middle.jacobian);
  Integrals& known = integrals_[triangle];
  Matrix sum = terms[kCurlTerm] * basis.curl;  // which does not depend on the triangle's shape
  if (map.is_curved()) {
    if (known.mass.size() == 0) {
      const auto of_laplace = [](const Vec2&) { return Coefficients{1, 0, 0, 0}; };
      known.stiffness = integrated(basis, weighted_terms(basis, map, of_laplace).real());
      known.mass = weighted_mass(basis, map, [](const Vec2&) { return 1.0; });
    }
    sum += material.nu * known.stiffness - material.mass * known.mass;
  } else {
    sum += terms[0] * basis.stiffness[0] + terms[1] * basis.stiffness[1] +
           terms[2] * basis.stiffness[2] + terms[kMassTerm] * basis.mass;
  }
  if (kind.absorbers.empty()) return sum;
  if (known.absorbed.size() == 0)
    known.absorbed =
        weighted_mass(basis, map, [&](const Vec2& r) { return medium.absorption(kind, r); });
  return sum + kI * medium.omega() * material.weight * known.absorbed;
}

}  // namespace gyrowave::tiles

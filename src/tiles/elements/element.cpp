#include "gyrowave/tiles/elements/element.hpp"

#include <Eigen/LU>

namespace gyrowave::tiles {
namespace {

/// The factors of ∂₁v ∂₁u, of ∂₁v ∂₂u + ∂₂v ∂₁u, of ∂₂v ∂₂u, of ∂₁v ∂₂u − ∂₂v ∂₁u and of v u, in
/// the coordinates of the reference triangle.
using Terms = Eigen::Matrix<Complex, 1, 5>;
constexpr Index kCurlTerm = 3;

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
  const Eigen::ArrayXd upper = terms.col(1) + terms.col(kCurlTerm);
  const Eigen::ArrayXd lower = terms.col(1) - terms.col(kCurlTerm);
  RealMatrix weighted(3 * count, basis.size());
  weighted.topRows(count) = part(0).colwise() * terms.col(0) + part(1).colwise() * upper;
  weighted.middleRows(count, count) = part(0).colwise() * lower + part(1).colwise() * terms.col(2);
  weighted.bottomRows(count) = part(2).colwise() * terms.col(4);
  return basis.samples.transpose() * weighted;
}

}  // namespace

Matrix element_matrix(const Kind& kind, const mesh::Mesh& mesh, const mesh::Triangle& triangle,
                      const Basis& basis, const Medium& medium) {
  const mesh::TriangleMap map(mesh, triangle);
  const bool uniform = Medium::is_uniform(kind, triangle.body, map);
  const mesh::TriangleMap::Image middle = map(Vec2::Constant(1.0 / 3));
  const Coefficients central = medium.at(kind, triangle.body, middle.at);
  const Terms at_middle = terms_of(central, kind.stretch, middle.jacobian);
  if (uniform && !map.is_curved()) {
    return at_middle[0] * basis.stiffness[0] + at_middle[1] * basis.stiffness[1] +
           at_middle[2] * basis.stiffness[2] + at_middle[kCurlTerm] * basis.curl +
           at_middle[4] * basis.mass;
  }

  Matrix terms(basis.weights.size(), Terms::SizeAtCompileTime);
  for (Index i = 0; i < terms.rows(); ++i) {
    const mesh::TriangleMap::Image image = map(basis.points[i]);
    terms.row(i) =
        basis.weights[i] * terms_of(uniform ? central : medium.at(kind, triangle.body, image.at),
                                    kind.stretch, image.jacobian);
  }
  // The curl term does not depend on the shape. Without it, a lossless medium leaves only real
  // terms.
  if (uniform) terms.col(kCurlTerm).setZero();
  Matrix matrix =
      integrated(basis, terms.real()) + (uniform ? at_middle[kCurlTerm] : 0.0) * basis.curl;
  if (!terms.imag().isZero(0)) matrix.imag() += integrated(basis, terms.imag());
  return matrix;
}

}  // namespace gyrowave::tiles

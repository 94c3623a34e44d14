#include "gyrowave/tiles/periodic/reduced_tile.hpp"

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {
namespace {

/// The medium whose mass term is z ε, for Re z > 0 or z = 0.
Medium medium_at(const Palette& palette, Complex z) {
  const double omega = std::sqrt(z.real());
  return {palette, omega / kTwoPi, z.imag() == 0 ? 0 : -z.imag() / omega};
}

Matrix projected_on(const Matrix& basis, const Matrix& matrix) {
  const Matrix product = basis.adjoint() * Matrix(matrix * basis);
  return (product + product.adjoint()) / 2;
}

}  // namespace

ReducedTile::ReducedTile(Kind kind, mesh::Mesh mesh, Palette palette, Index degree, Interval band,
                         double error)
    : kind_(std::move(kind)),
      mesh_(std::move(mesh)),
      palette_(std::move(palette)),
      band_(band),
      media_{medium_at(palette_, band.low), medium_at(palette_, band.high)} {
  Elements elements(kind_, mesh_, degree);
  for (const int end : {0, 1}) {
    KeptInterior none;
    ends_[end].emplace(elements, media_[end], none, Inertia::kCounted);
  }
  // The mesh makes the modes of an edge fall at least twofold with each degree.
  weights_ = RealVector::NullaryExpr(on_outline().size(), [&](Index i) {
    return std::ldexp(1, -static_cast<int>(std::max<Index>(i / on_outline().vertices - 1, 0)));
  });
  // A dropped function moves an eigenvalue by its squared norm times its own ω², which is about
  // this many times the band's.
  constexpr double kStiffer = 30;
  double negligible = error / (kStiffer * band.high);
  for (const Index count : {3, 5, 8, 12, 18, 27}) {
    interpolate(elements, count, negligible);
    if (is_within(error)) return;
    negligible /= 4;
  }
  throw Error("cannot be reduced to a few functions across so wide a range of frequencies");
}

// Let Xᵢ extend the field on the outline inwards at ω² = zᵢ, and Sᵢ be the tile's matrix there.
// Then Xᵢ† (K − z M) Xⱼ is Sⱼ at z = zⱼ, and Sᵢ† at z = conj(zᵢ). That gives K and M between all
// the Xᵢ with no further integral (Nevanlinna-Pick interpolation). The zᵢ lie off the real axis, so
// none can meet a resonance.
void ReducedTile::interpolate(Elements& elements, Index count, double negligible) {
  const Index n = on_outline().size();
  const double depth = band_.width() / static_cast<double>(3 * count);
  const double noise = 1e-11 / depth;  // a hundred times the rounding error of M
  Vector nodes(count);
  std::vector<Matrix> matrices;
  Matrix extensions;
  for (Index i = 0; i < count; ++i) {
    const double angle = kPi * (static_cast<double>(i) + 0.5) / static_cast<double>(count);
    nodes[i] = {band_.middle() + band_.width() / 2 * std::cos(angle), -depth};
    const Medium medium = medium_at(palette_, nodes[i]);
    KeptInterior none;
    const Condensed tile(elements, medium, none);
    matrices.push_back(tile.matrix());
    append_columns(extensions, tile.extended(Matrix::Identity(n, n)));
  }
  Matrix stiffness(count * n, count * n);
  Matrix mass(count * n, count * n);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j < count; ++j) {
      auto block = mass.block(i * n, j * n, n, n);
      block = (matrices[j] - matrices[i].adjoint()) / (std::conj(nodes[i]) - nodes[j]);
      stiffness.block(i * n, j * n, n, n) = matrices[j] + nodes[j] * block;
    }
  }
  // The outline's functions are the mean extensions, and the interior's the principal components of
  // the differences from those.
  Matrix basis = Matrix::Identity(n, n).replicate(count, 1) / static_cast<double>(count);
  const Matrix differences = (Matrix::Identity(count * n, count * n) - basis.replicate(1, count)) *
                             weights_.replicate(count, 1).asDiagonal();
  append_columns(basis, differences * orthonormaliser(projected_on(differences, mass),
                                                      std::max(negligible, noise)));
  stiffness_ = projected_on(basis, stiffness);
  mass_ = projected_on(basis, mass);
  mass_.diagonal().head(n).array() += noise;  // or that of a tiny edge might not be positive
  functions_ = extensions * basis;
}

bool ReducedTile::is_within(double error) {
  const Index n = on_outline().size();
  const Index inner = mass_.rows() - n;
  std::array<Index, 2> missing{};
  for (const int end : {0, 1}) {
    const Matrix form = stiffness_ - (end == 0 ? band_.low : band_.high) * mass_;
    Matrix difference = form.topLeftCorner(n, n) - ends_[end]->matrix();
    double energy = 1;  // of the field inside, which is large near a resonance
    missing[end] = ends_[end]->resonances_below();
    if (inner > 0) {
      const Matrix response =
          solve(form.bottomRightCorner(inner, inner), form.bottomLeftCorner(inner, n));
      difference -= form.topRightCorner(n, inner) * response;
      energy += (response * weights_.asDiagonal()).colwise().squaredNorm().maxCoeff();
      missing[end] -=
          (eigenvalues_hermitian(form.bottomRightCorner(inner, inner)).array() < 0).count();
    }
    difference = weights_.asDiagonal() * difference * weights_.asDiagonal();
    if (!(difference.cwiseAbs().maxCoeff<Eigen::PropagateNaN>() <= error * energy)) return false;
  }
  left_out_ = missing[0];
  return missing[0] == missing[1];  // so no resonance within the band is missed
}

Matrix ReducedTile::fields_at(const std::vector<Vec2>& points) const {
  const mesh::Locator locator(mesh_);
  Matrix fields(std::ssize(points), functions_.cols());
  for (Index i = 0; i < fields.rows(); ++i)
    fields.row(i) = ends_[0]->field_at(locator, points[i], functions_).row(0);
  return fields;
}

}  // namespace gyrowave::tiles

#include "gyrowave/tiles/periodic/reduced_tile.hpp"

#include "gyrowave/core/chebyshev_nodes.hpp"
#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::tiles {
namespace {

Matrix projected_on(const Matrix& basis, const Matrix& matrix) {
  const Matrix product = basis.adjoint() * Matrix(matrix * basis);
  return (product + product.adjoint()) / 2;
}

}  // namespace

ReducedTile::ReducedTile(Kind kind, mesh::Mesh mesh, const Palette& palette, Index degree,
                         Interval band, double error)
    : kind_(std::move(kind)),
      mesh_(std::move(mesh)),
      palette_(palette.without_loss()),
      band_(band),
      media_{Medium(palette_, band.low), Medium(palette_, band.high)} {
  Elements elements(kind_, mesh_, degree);
  for (const int end : {0, 1}) {
    KeptInterior none;
    ends_[end].emplace(elements, media_[end], none, Inertia::kCounted);
  }
  weights_ = on_outline().usual_amplitudes();
  // A dropped function moves an eigenvalue by its squared norm times its own ω², which is about
  // this many times the band's. With dispersion, the norm already includes the stiffness.
  const double stiffer = palette.is_dispersive() ? 1 : 30;
  double negligible = error / (stiffer * band.high);
  for (const Index count : {3, 5, 8, 12, 18, 27}) {
    interpolate(elements, count, negligible);
    drop_spurious_levels();
    negligible /= 4;
    if (!is_within(error)) continue;
    if (palette.substances != palette_.substances) sample_loss(elements, palette);
    const auto is_indefinite = [](const device::Substance& substance) {
      return substance.ferrite || substance.mu <= std::abs(substance.kappa);
    };
    if (std::ranges::any_of(palette.substances, is_indefinite))
      lowest_level_ = std::min(
          0.0, eigenvalues_hermitian(projected_on(orthonormaliser(mass_, 0), stiffness_))[0]);
    return;
  }
  throw Error(
      "cannot be reduced to a few functions within the tolerance. The window may be too wide, or "
      "hold resonances of a ferrite's surface");
}

// Let Xᵢ extend the field on the outline inwards at ω² = zᵢ, and Sᵢ be the tile's matrix there.
// Then Xᵢ† (K − z M) Xⱼ is Sⱼ at z = zⱼ, and Sᵢ† at z = conj(zᵢ). That gives K and M between all
// the Xᵢ with no further integral (Nevanlinna-Pick interpolation). The zᵢ lie off the real axis, so
// none can meet a resonance.
void ReducedTile::interpolate(Elements& elements, Index count, double negligible) {
  const Index n = on_outline().size();
  const double depth = band_.width() / static_cast<double>(3 * count);
  const double noise = 1e-11 / depth;  // a hundred times the rounding error of M
  const Vector nodes = ChebyshevNodes(band_, count).points.array() - kI * depth;
  std::vector<Matrix> matrices;
  Matrix extensions;
  for (Index i = 0; i < count; ++i) {
    const Medium medium(palette_, nodes[i]);
    KeptInterior none;
    const Condensed tile(elements, medium, none);
    matrices.emplace_back(scale_at(nodes[i]) * tile.matrix());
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

// With dispersion the interior has levels on both sides of the band, and what is left of two
// dropped functions may mix into a level within it. Such a level is hardly coupled to the outline.
// The whole mesh tells how many are true.
void ReducedTile::drop_spurious_levels() {
  const Index n = on_outline().size();
  const Index inner = mass_.rows() - n;
  if (inner == 0) return;
  const HermitianEigen levels = eigh(stiffness_.bottomRightCorner(inner, inner));
  std::vector<std::pair<double, Index>> in_band;  // with their couplings
  std::vector<Index> kept;
  for (Index i = 0; i < inner; ++i) {
    if (!band_.contains(levels.values[i])) {
      kept.push_back(i);
      continue;
    }
    const Matrix form =
        stiffness_.topRightCorner(n, inner) - levels.values[i] * mass_.topRightCorner(n, inner);
    in_band.emplace_back((weights_.asDiagonal() * Vector(form * levels.vectors.col(i))).norm(), i);
  }
  const Index count = ends_[1]->resonances_below() - ends_[0]->resonances_below();
  if (count < 0 || count >= std::ssize(in_band)) return;
  std::ranges::sort(in_band, std::greater());
  for (Index i = 0; i < count; ++i) kept.push_back(in_band[i].second);
  Matrix basis = Matrix::Identity(n + inner, n + std::ssize(kept));
  basis.bottomRightCorner(inner, std::ssize(kept)) = levels.vectors(Eigen::indexing::all, kept);
  stiffness_ = projected_on(basis, stiffness_);
  mass_ = projected_on(basis, mass_);
  functions_ *= basis;
}

bool ReducedTile::is_within(double error) {
  const Index n = on_outline().size();
  const Index inner = mass_.rows() - n;
  std::array<Index, 2> missing{};
  for (const int end : {0, 1}) {
    const double level = end == 0 ? band_.low : band_.high;
    const Matrix form = stiffness_ - level * mass_;
    Matrix difference = form.topLeftCorner(n, n) - scale_at(level) * ends_[end]->matrix();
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

Complex ReducedTile::scale_at(Complex omega_squared) const {
  return palette_.is_dispersive() ? std::sqrt(band_.middle() / omega_squared) : 1;
}

void ReducedTile::sample_loss(Elements& elements, const Palette& lossy) {
  constexpr Index kNodes = 7;
  const ChebyshevNodes nodes(band_, kNodes);
  for (const double level : nodes.points) {
    const Medium with_loss(lossy, level);
    const Medium without(palette_, level);
    const auto change = [&](int triangle) -> Matrix {
      return elements.matrix(triangle, with_loss) - elements.matrix(triangle, without);
    };
    losses_.emplace_back(scale_at(level) *
                         Matrix(functions_.adjoint() * ends_[0]->product(change, functions_)));
  }
}

Matrix ReducedTile::loss_at(double omega_squared) const {
  if (losses_.empty()) return {};
  const RealVector factors = ChebyshevNodes(band_, std::ssize(losses_)).lagrange(omega_squared);
  Matrix sum = Matrix::Zero(mass_.rows(), mass_.cols());
  for (Index i = 0; i < factors.size(); ++i) sum += factors[i] * losses_[i];
  return sum;
}

Matrix ReducedTile::fields_at(const std::vector<Vec2>& points) const {
  return ends_[0]->fields_at(points, functions_);
}

}  // namespace gyrowave::tiles

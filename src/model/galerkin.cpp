#include "gyrowave/model/galerkin.hpp"
#include "gyrowave/bands/fourier_grid.hpp"

namespace gyrowave::model {
namespace {

/// N(R) as the mean over the mesh of exp(−ik·R) N(k).
Hoppings to_hoppings(const zone::Mesh& mesh, const std::vector<Matrix>& on_mesh,
                     const Hoppings& pattern) {
  Hoppings hoppings;
  for (const auto& [cell, allowed] : pattern) {
    Matrix sum = Matrix::Zero(allowed.rows(), allowed.cols());
    for (Index point = 0; point < mesh.count(); ++point) {
      sum += phase(-kTwoPi * mesh.k(point).dot(cell.vec())) * on_mesh[point];
    }
    hoppings[cell] = sum.cwiseProduct(allowed) / static_cast<double>(mesh.count());
  }
  return hoppings;
}

/// One Cartesian component of the gradient of a sampled periodic function.
Vector derivative(const Lattice& lattice, bands::FourierGrid& grid, const Vector& samples,
                  int axis) {
  grid.values() = samples / static_cast<double>(grid.size());
  grid.to_waves();
  for (Index slot = 0; slot < grid.size(); ++slot) {
    grid.values()[slot] *= kI * lattice.wave_vector(grid.harmonic(slot).vec())[axis];
  }
  grid.to_space();
  return grid.values().real();
}

/// The x and y components of 𝓜 = ∇ln μ̃ − iμ̃ ẑ×∇η, on the grid on which they multiply plane waves.
std::array<Vector, 2> magnetic_field(const crystal::Crystal& crystal,
                                     const bands::PlaneWaves& waves) {
  // A cylinder's edge is blurred over this many grid steps, since an FFT cannot differentiate a
  // jump.
  constexpr double kEdgeBlur = 3;
  bands::FourierGrid grid(waves.sampling_shape());
  const std::vector<crystal::Material> materials = crystal.sample(
      grid.shape().m, grid.shape().n,
      kEdgeBlur * crystal.lattice.vectors().col(0).norm() / static_cast<double>(grid.shape().m));
  Vector mu(grid.size());
  Vector eta(grid.size());
  for (Index i = 0; i < grid.size(); ++i) {
    mu[i] = materials[i].mu_tilde();
    eta[i] = materials[i].eta();
  }
  const Vector log_mu = mu.real().array().log();
  const auto d = [&](const Vector& f, int axis) {
    return derivative(crystal.lattice, grid, f, axis);
  };
  return {waves.multiplier(d(log_mu, 0) + kI * mu.cwiseProduct(d(eta, 1))),
          waves.multiplier(d(log_mu, 1) - kI * mu.cwiseProduct(d(eta, 0)))};
}

}  // namespace

std::vector<Matrix> band_matrices(const wannier::Orbitals& orbitals) {
  std::vector<Matrix> on_mesh;
  for (Index point = 0; point < orbitals.mesh.count(); ++point) {
    const Matrix& u = orbitals.mixing[point];
    on_mesh.emplace_back(u.adjoint() * Matrix(orbitals.states[point].eigenvalues.asDiagonal() * u));
  }
  return on_mesh;
}

Hoppings band_hoppings(const wannier::Orbitals& orbitals, const Hoppings& pattern) {
  return hermitian_part(to_hoppings(orbitals.mesh, band_matrices(orbitals), pattern));
}

Hoppings magnetic_hoppings(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                           const bands::ReducedBasis& solver, const wannier::Orbitals& orbitals,
                           const Hoppings& pattern) {
  const bands::PlaneWaves& waves = solver.maxwell().waves();
  const std::array<Vector, 2> field = magnetic_field(crystal, waves);
  const Matrix& basis = solver.vectors();
  // 𝓜·(∇ + ik) is linear in k, so its matrices in the reduced basis at three k give it at every k.
  const std::array<Vec2, 3> nodes{{{0, 0}, {1, 0}, {0, 1}}};
  const std::vector<Matrix> at_nodes = comm.map(std::ssize(nodes), [&](Index node) -> Matrix {
    const RealMatrix q = waves.wave_vectors(nodes[node]);
    bands::ProductGrid grid = waves.make_grid();
    Matrix applied = Matrix::Zero(basis.rows(), basis.cols());
    for (Index j = 0; j < basis.cols(); ++j) {
      for (const int axis : {0, 1}) {
        grid.scatter(kI * q.col(axis).cwiseProduct(basis.col(j)));
        grid.values().array() *= field[axis].array();
        applied.col(j) += grid.gather();
      }
    }
    return basis.adjoint() * applied;
  });
  const std::vector<Matrix> on_mesh = comm.map(orbitals.mesh.count(), [&](Index point) -> Matrix {
    const Vec2& k = orbitals.states[point].k;
    const Matrix projected = (1 - k.sum()) * at_nodes[0] + k[0] * at_nodes[1] + k[1] * at_nodes[2];
    const Matrix u = orbitals.vectors(point);
    return u.adjoint() * Matrix(projected * u);
  });
  return to_hoppings(orbitals.mesh, on_mesh, pattern);
}

}  // namespace gyrowave::model

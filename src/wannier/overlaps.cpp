#include "gyrowave/wannier/overlaps.hpp"

namespace gyrowave::wannier {

std::vector<Neighbour> finite_difference_stencil(const Lattice& lattice, Index mesh_size) {
  // Selling's formula: three vectors that sum to zero and meet at right or obtuse angles (a
  // superbase) satisfy Σ wᵢ bᵢ bᵢᵀ = 1, with wᵢ = −(bⱼ·bₖ)/(bⱼ×bₖ)². So a vector has no weight, and
  // is left out, if the other two are perpendicular.
  constexpr double kRightAngle = 1e-9;  // the cosine that counts as zero: a margin for rounding
  std::vector<Neighbour> all;
  for (const Cell step : lattice.superbase()) {
    all.push_back({step, lattice.wave_vector(step.vec()) / static_cast<double>(mesh_size)});
  }
  std::vector<Neighbour> stencil;
  for (int i = 0; i < 3; ++i) {
    const Vec2& p = all[(i + 1) % 3].b;
    const Vec2& q = all[(i + 2) % 3].b;
    if (-p.dot(q) < kRightAngle * p.norm() * q.norm()) continue;
    stencil.push_back({all[i].step, all[i].b, -p.dot(q) / std::pow(p[0] * q[1] - p[1] * q[0], 2)});
  }
  return stencil;
}

Overlaps Overlaps::mixed(const std::vector<Matrix>& mixing) const {
  Overlaps result{mesh, neighbours, {}, logarithmic};
  result.matrices.reserve(matrices.size());
  for (Index point = 0; point < mesh.count(); ++point) {
    for (std::size_t j = 0; j < neighbours.size(); ++j) {
      const Matrix right = at(point, j) * mixing[mesh.neighbour(point, neighbours[j].step)];
      result.matrices.emplace_back(mixing[point].adjoint() * right);
    }
  }
  return result;
}

Overlaps compute_overlaps(const parallel::Communicator& comm, const zone::BlochSolver& solver,
                          const zone::Mesh& mesh, const std::vector<zone::BlochStates>& states) {
  const std::vector<Neighbour> stencil = finite_difference_stencil(solver.lattice(), mesh.size);
  const auto overlap = [&](Index task) {
    const Index point = task / std::ssize(stencil);
    const Cell step = stencil[task % std::ssize(stencil)].step;
    return solver.overlap(states[point], states[mesh.neighbour(point, step)],
                          step.vec() / static_cast<double>(mesh.size));
  };
  return {mesh, stencil, comm.map(mesh.count() * std::ssize(stencil), overlap)};
}

}  // namespace gyrowave::wannier

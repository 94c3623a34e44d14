#include "gyrowave/wannier/trial.hpp"

#include <algorithm>

namespace gyrowave::wannier {
Matrix bloch_sums(const bands::PlaneWaves& waves, const std::vector<Trial>& trials, const Vec2& k) {
  // Beyond this |z|², the factor exp(−|z|²/2) is under 5e-18, and lost in rounding.
  constexpr double kLargestSquare = 80;
  const RealMatrix q = waves.wave_vectors(k);
  Matrix sums = Matrix::Zero(waves.size(), std::ssize(trials));
  for (Index j = 0; j < sums.cols(); ++j) {
    const Trial& trial = trials[j];
    const Complex turn = trial.width * phase(-trial.angle);
    for (Index i = 0; i < sums.rows(); ++i) {
      // The wave vector as a complex number, in the trial's own axes and in units of 1/width.
      const Complex z = Complex(q(i, 0), q(i, 1)) * turn;
      if (std::norm(z) > kLargestSquare) continue;
      // The Fourier transform is (−i)ˡ Re(zˡ) exp(−|z|²/2) exp(−iq·centre).
      Complex power = 1;
      for (int n = 0; n < trial.l; ++n) power *= z;
      sums(i, j) = power.real() * std::exp(-std::norm(z) / 2) *
                   phase(-q.row(i).dot(trial.centre) - trial.l * kPi / 2);
    }
  }
  return sums;
}

std::vector<Matrix> project(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                            const std::vector<zone::BlochStates>& states,
                            const std::vector<Trial>& trials) {
  const bands::MaxwellOperator& maxwell = solver.maxwell();
  // Norms taken at Γ are the same for trials that a symmetry maps into each other.
  const Matrix at_gamma = bloch_sums(maxwell.waves(), trials, Vec2::Zero());
  const RealVector scale = Matrix(at_gamma.adjoint() * maxwell.mass(at_gamma))
                               .diagonal()
                               .real()
                               .cwiseSqrt()
                               .cwiseInverse();
  // BLAS makes a packed copy of the large basis in every matrix product, so the k-points are
  // projected in batches that share one product.
  constexpr Index kBatch = 12;
  const Index count = std::ssize(trials);
  const auto project_batch = [&](Index batch) {
    const auto points = std::span(states).subspan(
        batch * kBatch, std::min(kBatch, std::ssize(states) - batch * kBatch));
    Matrix sums(at_gamma.rows(), count * std::ssize(points));
    for (Index i = 0; i < std::ssize(points); ++i)
      sums.middleCols(i * count, count) =
          bloch_sums(maxwell.waves(), trials, points[i].k) * scale.asDiagonal();
    const Matrix on_basis = solver.weighted_vectors().adjoint() * sums;
    std::vector<Matrix> found;
    for (Index i = 0; i < std::ssize(points); ++i)
      found.emplace_back(points[i].vectors.adjoint() * on_basis.middleCols(i * count, count));
    return found;
  };
  std::vector<Matrix> all;
  for (const auto& found : comm.map((std::ssize(states) + kBatch - 1) / kBatch, project_batch))
    all.insert(all.end(), found.begin(), found.end());
  return all;
}

}  // namespace gyrowave::wannier

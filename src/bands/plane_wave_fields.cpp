// The fields of a reduced basis of plane waves: in the cell, projected on functions, and rotated.
#include <map>

#include "gyrowave/bands/fourier_grid.hpp"
#include "gyrowave/bands/reduced_basis.hpp"

namespace gyrowave::bands {

Matrix bloch_sums(const PlaneWaves& waves, const std::vector<LocalFunction>& functions,
                  const Vec2& k) {
  const RealMatrix q = waves.wave_vectors(k);
  return Matrix::NullaryExpr(waves.size(), std::ssize(functions), [&](Index i, Index j) {
    return functions[j].transform(q.row(i).transpose());
  });
}

Matrix ReducedBasis::basis_in_cell(Index samples) const {
  const std::vector<Cell>& harmonics = maxwell_.waves().harmonics();
  FourierGrid grid({samples, samples});
  Matrix values(grid.size(), basis_.cols());
  for (Index j = 0; j < values.cols(); ++j) {
    grid.values().setZero();
    for (Index i = 0; i < std::ssize(harmonics); ++i) {
      // This sign shifts the grid by half a cell along both lattice vectors.
      const double sign = (harmonics[i].m + harmonics[i].n) % 2 == 0 ? 1 : -1;
      grid.values()[grid.slot(harmonics[i])] += sign * basis_(i, j);
    }
    grid.to_space();
    values.col(j) = grid.values() / std::sqrt(lattice().area());
  }
  return values;
}

Vector ReducedBasis::phases_in_cell(const Vec2& k, Index samples) const {
  const RealVector x = RealVector::LinSpaced(samples, -0.5, 0.5 - 1 / static_cast<double>(samples));
  const Vector along_a1 = (kTwoPi * k[0] * x).unaryExpr(&phase);
  const Vector along_a2 = (kTwoPi * k[1] * x).unaryExpr(&phase);
  return Matrix(along_a1 * along_a2.transpose()).reshaped();
}

std::vector<Matrix> ReducedBasis::projections(const parallel::Communicator& comm,
                                              const std::vector<zone::BlochStates>& states,
                                              const std::vector<LocalFunction>& functions) const {
  // BLAS makes a packed copy of the large basis in every matrix product, so the k-points are
  // projected in batches that share one product.
  constexpr Index kBatch = 12;
  const Index count = std::ssize(functions);
  const auto project_batch = [&](Index batch) {
    const auto points = std::span(states).subspan(
        batch * kBatch, std::min(kBatch, std::ssize(states) - batch * kBatch));
    Matrix sums(basis_.rows(), count * std::ssize(points));
    for (Index i = 0; i < std::ssize(points); ++i)
      sums.middleCols(i * count, count) = bloch_sums(maxwell_.waves(), functions, points[i].k);
    const Matrix on_basis = weighted_.adjoint() * sums;
    std::vector<Matrix> found;
    found.reserve(points.size());
    for (Index i = 0; i < std::ssize(points); ++i)
      found.emplace_back(points[i].vectors.adjoint() * on_basis.middleCols(i * count, count));
    return found;
  };
  std::vector<Matrix> all;
  for (const auto& found : comm.map((std::ssize(states) + kBatch - 1) / kBatch, project_batch))
    all.insert(all.end(), found.begin(), found.end());
  return all;
}

Matrix ReducedBasis::gram(const Vec2& k, const std::vector<LocalFunction>& functions) const {
  const Matrix sums = bloch_sums(maxwell_.waves(), functions, k);
  return sums.adjoint() * maxwell_.mass(sums);
}

// About the centre c, the rotation takes the plane wave exp(iq·r) to exp(i(q − q′)·c) exp(iq′·r),
// where q′ is the rotated q.
Matrix ReducedBasis::rotation_matrix(const zone::BlochStates& states,
                                     const crystal::Rotation& rotation) const {
  const PlaneWaves& waves = maxwell_.waves();
  std::map<Cell, Index> rows;
  for (Index i = 0; i < waves.size(); ++i) rows[waves.harmonics()[i]] = i;
  const crystal::Operation turn{rotation.matrix()};
  const RealMatrix q = waves.wave_vectors(states.k);
  const Matrix modes = basis_ * states.vectors;
  Matrix images = Matrix::Zero(modes.rows(), modes.cols());
  for (const auto& [harmonic, from] : rows) {
    const Vec2 turned = turn.moved_wave_vector(lattice(), states.k + harmonic.vec());
    const auto to = rows.find(Cell::nearest(turned - states.k));
    if (to == rows.end()) continue;  // beyond the cutoff
    const Vec2 change = (q.row(from) - q.row(to->second)).transpose();
    images.row(to->second) = phase(change.dot(rotation.centre)) * modes.row(from);
  }
  return Matrix(weighted_ * states.vectors).adjoint() * images;
}

}  // namespace gyrowave::bands

#include "gyrowave/bands/plane_waves.hpp"

#include <algorithm>
#include <map>
#include "gyrowave/bands/fourier_grid.hpp"

namespace gyrowave::bands {

PlaneWaves::PlaneWaves(const Lattice& lattice, double resolution) : lattice_(lattice) {
  const Lattice dual(lattice.reciprocal().col(0), lattice.reciprocal().col(1));
  // Without a margin, rounding could split a shell of equal |G| that lies exactly on the cutoff.
  constexpr double kCutoffMargin = 1e-5;
  harmonics_ = dual.cells_near(Vec2::Zero(), kTwoPi * resolution * (1 + kCutoffMargin));
  std::ranges::stable_sort(harmonics_, {}, [&](Cell g) { return dual.position(g).squaredNorm(); });
  for (const Cell g : harmonics_) extent_ = {std::max(extent_.m, g.m), std::max(extent_.n, g.n)};
  // The medium has harmonics up to 2 × extent, and its product with a field up to 3 × extent. With
  // more than 4 × extent points, none of those aliases onto a wave of the basis.
  grid_shape_ = {fast_fft_size(4 * extent_.m + 1), fast_fft_size(4 * extent_.n + 1)};
}

RealMatrix PlaneWaves::wave_vectors(const Vec2& k) const {
  RealMatrix q(size(), 2);
  for (Index i = 0; i < size(); ++i) q.row(i) = lattice_.wave_vector(k + harmonics_[i].vec());
  return q;
}

Vector PlaneWaves::multiplier(const Vector& samples) const {
  FourierGrid fine(sampling_shape());
  fine.values() = samples;
  fine.to_waves();
  FourierGrid grid(grid_shape_);
  for (Index n = -2 * extent_.n; n <= 2 * extent_.n; ++n) {
    for (Index m = -2 * extent_.m; m <= 2 * extent_.m; ++m) {
      grid.values()[grid.slot({m, n})] = fine.values()[fine.slot({m, n})];
    }
  }
  grid.to_space();
  return grid.values() / static_cast<double>(fine.size() * grid.size());
}

Matrix PlaneWaves::shifted(const Matrix& u, Cell g) const {
  std::map<Cell, Index> index;
  for (Index i = 0; i < size(); ++i) index[harmonics_[i]] = i;
  Matrix result = Matrix::Zero(u.rows(), u.cols());
  for (Index i = 0; i < size(); ++i) {
    const auto source = index.find(harmonics_[i] + g);
    if (source != index.end()) result.row(i) = u.row(source->second);
  }
  return result;
}

double plane_wave_count(const Lattice& lattice, double resolution) {
  return kPi * resolution * resolution * lattice.area();
}

}  // namespace gyrowave::bands

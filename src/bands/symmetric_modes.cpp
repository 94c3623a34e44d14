#include "gyrowave/bands/symmetric_modes.hpp"

#include <map>

namespace gyrowave::bands {

namespace {

/// Images must wait for their originals, which leaves ranks idle. With fewer plane waves than this
/// a solve is so quick that symmetry is not used, and all points are solved side by side.
constexpr Index kFewestWaves = 2000;
/// Wave vectors this close, in fractions of the reciprocal vectors, count as equal. It may be
/// loose, because an image is only the eigensolver's first guess.
constexpr double kSameWaveVector = 1e-3;

/// A k-point that is the symmetry image of an earlier one, its original.
struct Image {
  Index point = 0;     ///< its index among all the points
  Index original = 0;  ///< an index into the list of originals
  crystal::Operation operation;
};

/// The images under g of the modes `u`. `k` is the wave vector of the images.
Matrix moved_modes(const PlaneWaves& waves, const crystal::Operation& g, const Vec2& k,
                   const Matrix& u) {
  std::map<Cell, Index> rows;
  for (Index i = 0; i < waves.size(); ++i) rows[waves.harmonics()[i]] = i;
  const RealMatrix q = waves.wave_vectors(k);
  Matrix images = Matrix::Zero(u.rows(), u.cols());
  for (const auto& [harmonic, from] : rows) {
    const auto to = rows.find(Cell::nearest(g.moved_wave_vector(waves.lattice(), harmonic.vec())));
    if (to == rows.end()) continue;
    images.row(to->second) = u.row(from);
    if (g.reverses_time) images.row(to->second) = u.row(from).conjugate();
    images.row(to->second) *= phase(-q.row(to->second).dot(g.shift));
  }
  return images;
}

}  // namespace

std::vector<Matrix> modes_at(const parallel::Communicator& comm, const MaxwellOperator& maxwell,
                             const std::vector<Vec2>& points, Index count, double tolerance,
                             const std::function<Matrix(const Vec2&)>& start,
                             const std::function<void(double)>& progress) {
  const PlaneWaves& waves = maxwell.waves();
  std::vector<Index> originals;
  std::vector<Image> images;
  const auto as_image = [&](Index point) -> std::optional<Image> {
    for (Index i = 0; i < std::ssize(originals) && waves.size() >= kFewestWaves; ++i) {
      for (const crystal::Operation& g : maxwell.symmetries()) {
        if ((g.moved_wave_vector(waves.lattice(), points[originals[i]]) - points[point]).norm() <
            kSameWaveVector)
          return Image{point, i, g};
      }
    }
    return std::nullopt;
  };
  for (Index point = 0; point < std::ssize(points); ++point) {
    if (const std::optional<Image> image = as_image(point)) {
      images.push_back(*image);
    } else {
      originals.push_back(point);
    }
  }

  const auto solve_original = [&](Index i) {
    const Vec2& k = points[originals[i]];
    return maxwell.modes(k, count, tolerance, start(k)).vectors;
  };
  std::vector<Matrix> first = comm.map(std::ssize(originals), solve_original, progress);
  std::vector<Matrix> second = comm.map(std::ssize(images), [&](Index i) {
    const auto& [point, original, g] = images[i];
    const Vec2& k = points[point];
    return maxwell.modes(k, count, tolerance, moved_modes(waves, g, k, first[original])).vectors;
  });

  std::vector<Matrix> all(points.size());
  for (std::size_t i = 0; i < first.size(); ++i) all[originals[i]] = std::move(first[i]);
  for (std::size_t i = 0; i < second.size(); ++i) all[images[i].point] = std::move(second[i]);
  return all;
}

}  // namespace gyrowave::bands

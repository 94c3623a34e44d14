#include "gyrowave/bands/reduced_basis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "gyrowave/bands/symmetric_modes.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::bands {
namespace {

/// The snapshots are solved more accurately than the basis must be, so that their own errors do not
/// keep it from converging.
constexpr double kSnapshotTolerance = ReducedBasis::kTolerance / 10;
/// Each round adds snapshots at this many of the points with the largest residuals. It is fixed so
/// that the basis is the same on any number of ranks.
constexpr std::size_t kSnapshotsPerRound = 4;
/// A safe margin, which only ends an enrichment that has stalled.
constexpr int kMostRounds = 12;

/// The zone's corners, the middles of its edges if it has four, and Γ.
std::vector<Vec2> first_snapshot_points(const Lattice& lattice) {
  const std::vector<Vec2> corners = lattice.zone_corners();
  std::vector<Vec2> snapshot_points = corners;
  for (std::size_t i = 0; i < corners.size() && corners.size() == 4; ++i) {
    snapshot_points.emplace_back((corners[i] + corners[(i + 1) % corners.size()]) / 2);
  }
  snapshot_points.emplace_back(0, 0);
  return snapshot_points;
}

/// The points at which the residuals are checked. They lie on rays from Γ to the zone's boundary.
std::vector<Vec2> check_points(const Lattice& lattice) {
  // Where the rays end, as fractions of each edge of the zone.
  constexpr std::array kAlongEdge{0.0, 0.25, 0.5, 0.75};
  // Fractions of each ray. The last stays inside, so that it is not folded to the opposite edge.
  constexpr std::array kAlongRay{0.3, 0.65, 0.999};
  const std::vector<Vec2> corners = lattice.zone_corners();
  std::vector<Vec2> points;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2 side = corners[(i + 1) % corners.size()] - corners[i];
    for (const double along : kAlongEdge) {
      for (const double out : kAlongRay) points.emplace_back(out * (corners[i] + along * side));
    }
  }
  return points;
}

/// The eigenvalues with negative ones set to zero, and likewise that of the uniform field at Γ.
/// Rounding leaves it near 1e-14, and the square root would turn that into a visible frequency.
Vector without_rounding(const RealVector& values, const Vec2& k) {
  constexpr double kAtGamma = 1e-12;  // a smaller k is zero but for rounding
  Vector result = values.cwiseMax(0);
  if (k.norm() < kAtGamma) result[0] = 0;
  return result;
}

}  // namespace

ReducedBasis::ReducedBasis(const parallel::Communicator& comm, MaxwellOperator maxwell, Index bands,
                           Reporter& reporter, double accuracy)
    : maxwell_(std::move(maxwell)), bands_(bands), accuracy_(accuracy) {
  extend(Matrix::Identity(maxwell_.waves().size(), 1));  // the uniform field
  const std::vector<Vec2> checks = check_points(lattice());
  std::vector<Vec2> snapshot_points = first_snapshot_points(lattice());
  for (int round = 0; round < kMostRounds; ++round) {
    add_snapshots(comm, snapshot_points, reporter);
    const std::vector<double> found =
        comm.map(std::ssize(checks), [&](Index i) { return residual(checks[i]); });
    const auto residual_at = [&](std::size_t i) { return found[i]; };
    std::vector<std::size_t> order(checks.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), residual_at);
    checked_residual_ = residual_at(order.front());
    if (checked_residual_ < kTolerance) return;
    snapshot_points.clear();
    for (std::size_t i = 0; i < kSnapshotsPerRound && residual_at(order[i]) >= kTolerance; ++i) {
      snapshot_points.push_back(checks[order[i]]);
    }
  }
  throw Error(fmt::format("the reduced basis did not converge: residual {:.1e} with {} vectors",
                          checked_residual_, basis_.cols()));
}

void ReducedBasis::add_snapshots(const parallel::Communicator& comm,
                                 const std::vector<Vec2>& points, Reporter& reporter) {
  const auto start = [&](const Vec2& k) {
    return terms_[0].size() > 0 ? Matrix(basis_ * states(k).vectors) : Matrix();
  };
  const auto progress = [&](double done) { reporter.progress("plane-wave modes", done); };
  for (const Matrix& modes :
       modes_at(comm, maxwell_, points, bands_, kSnapshotTolerance, start, progress))
    extend(modes);
  project(comm);
}

void ReducedBasis::extend(Matrix modes) {
  // Gram-Schmidt twice; each pass drops the directions whose squared norm is below its threshold.
  // The first drops what the basis already holds, to within the accuracy of the snapshots.
  constexpr double kAlreadyHeld = kSnapshotTolerance * kSnapshotTolerance / 10;
  // The second corrects the rounding of the first. Its vectors have unit norm, and one that loses
  // half of that was mostly rounding error.
  constexpr double kMostlyRounding = 0.25;
  Matrix weighted = maxwell_.mass(modes);
  for (const double drop : {kAlreadyHeld, kMostlyRounding}) {
    if (basis_.cols() > 0) {
      const Matrix known = weighted_.adjoint() * modes;
      modes -= basis_ * known;
      weighted -= weighted_ * known;
    }
    const Matrix t = orthonormaliser(modes.adjoint() * weighted, drop);
    if (t.cols() == 0) return;
    modes = modes * t;
    weighted = maxwell_.mass(modes);
  }
  append_columns(basis_, modes);
  append_columns(weighted_, weighted);
}

void ReducedBasis::project(const parallel::Communicator& comm) {
  // H is quadratic in k, so finite differences between six points give its coefficients exactly.
  const std::array<Vec2, 6> nodes{{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}}};
  const Index fresh = basis_.cols() - terms_[0].cols();
  const std::vector<Matrix> h = comm.map(std::ssize(nodes), [&](Index i) -> Matrix {
    return basis_.adjoint() * maxwell_.stiffness(nodes[i], basis_.rightCols(fresh));
  });
  const std::array<Matrix, 6> columns{h[0],
                                      (h[1] - h[2]) / 2,
                                      (h[3] - h[4]) / 2,
                                      (h[1] + h[2]) / 2 - h[0],
                                      (h[3] + h[4]) / 2 - h[0],
                                      h[5] - h[1] - h[3] + h[0]};
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    terms_[i].conservativeResize(basis_.cols(), basis_.cols());
    terms_[i].bottomRows(fresh) = columns[i].adjoint();
    terms_[i].rightCols(fresh) = columns[i];
  }
}

Matrix ReducedBasis::projected(const Vec2& k) const {
  // The eigensolver reads only the lower triangle. The coefficients are real, so the columns are
  // summed as arrays of doubles, which is quicker.
  const Index n = basis_.cols();
  Matrix sum = Matrix::Zero(n, n);
  for (Index j = 0; j < n; ++j) {
    const auto t = [&](int i) {
      return Eigen::Map<const RealVector>(reinterpret_cast<const double*>(&terms_[i](j, j)),
                                          2 * (n - j));
    };
    Eigen::Map<RealVector>(reinterpret_cast<double*>(&sum(j, j)), 2 * (n - j)) =
        t(0) + k[0] * (t(1) + k[0] * t(3) + k[1] * t(5)) + k[1] * (t(2) + k[1] * t(4));
  }
  return sum;
}

Vector ReducedBasis::eigenvalues(const Vec2& k) const {
  const Vec2 folded = lattice().fold(k);
  return without_rounding(eigenvalues_hermitian(projected(folded), bands_), folded);
}

zone::BlochStates ReducedBasis::states(const Vec2& k) const {
  const Vec2 folded = lattice().fold(k);
  HermitianEigen modes = eigh(projected(folded), bands_);
  return {folded, without_rounding(modes.values, folded), std::move(modes.vectors)};
}

double ReducedBasis::residual(const Vec2& k) const {
  const zone::BlochStates s = states(k);
  const Matrix residuals = maxwell_.stiffness(s.k, basis_ * s.vectors) -
                           weighted_ * Matrix(s.vectors * s.eigenvalues.asDiagonal());
  return maxwell_.pencil(s.k)
      .residual_norms(residuals, s.eigenvalues[bands_ - 1].real())
      .maxCoeff();
}

const Matrix& ReducedBasis::shift_overlap(Cell g) const {
  if (!shift_overlaps_.contains(g)) {
    // The cutoff breaks S(−g) = S(g)† slightly. The fluxes add up to an exact multiple of 2π only
    // if it holds, so one of the two is computed and the other is its adjoint.
    const Cell forward = std::max(g, -g);
    const Matrix s = weighted_.adjoint() * maxwell_.waves().shifted(basis_, forward);
    shift_overlaps_[forward] = s;
    shift_overlaps_[-forward] = s.adjoint();
  }
  return shift_overlaps_.at(g);
}

Matrix ReducedBasis::overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                             const Vec2& step) const {
  const Cell g = Cell::nearest(a.k + step - b.k);
  if (g == Cell{}) return a.vectors.adjoint() * b.vectors;
  return a.vectors.adjoint() * Matrix(shift_overlap(g) * b.vectors);
}

}  // namespace gyrowave::bands

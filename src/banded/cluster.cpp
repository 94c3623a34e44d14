#include "gyrowave/banded/cluster.hpp"

#include <numeric>
#include "gyrowave/banded/local_basis.hpp"

namespace gyrowave::banded {

namespace {

/// From this many eigenvalues on, finding a localised basis costs less than orthogonalising a
/// random one.
constexpr Index kLargeCluster = 64;
/// The iteration ends when the residuals, relative to the matrix's norm, reach the rounding level.
/// It also ends when they are below the accepted level and an iteration no longer halves them.
constexpr double kRoundingResidual = 2e-15;
constexpr double kAcceptedResidual = 1e-11;
/// Each iteration reduces the error by about gap / offset, where the offset is the shift's distance
/// from the real axis. Raising the offset for stability must leave at least this factor.
constexpr double kLeastGain = 20;
/// At that rate 13 iterations reach the rounding level, so this is a safe limit.
constexpr int kMostBlockIterations = 30;

/// The factors of A − σ, for σ a little above the cluster in the complex plane. The inverse then
/// amplifies the whole cluster almost equally, and all else much less.
std::unique_ptr<Factors> factor_beside(const Eigenproblem& problem, const Cluster& cluster) {
  // With this offset, as a fraction of the gap, three iterations reach the rounding level.
  constexpr double kShareOfGap = 1e-5;
  // The offset must also exceed the eigenvalues' own error, relative to the matrix's norm.
  constexpr double kLeastOffset = 1e-12;
  constexpr double kSafety = 10;  // on the offset at which the factors are just accurate enough
  const auto factor = [&](double offset) {
    return problem.factor({cluster.span.middle(), offset}, Factors::Keep::kFactors);
  };
  const double offset = std::max({Cluster::kOffsetInWidths * cluster.span.width(),
                                  kShareOfGap * cluster.gap, kLeastOffset * cluster.norm});
  std::unique_ptr<Factors> lu = factor(offset);
  // The factors' error must be below the offset. Where pivots nearly vanish it is proportional to
  // 1 / offset, so the two are equal at √(offset × error).
  const double error = std::numeric_limits<double>::epsilon() * cluster.norm * lu->growth();
  if (error <= offset) return lu;
  return factor(
      std::max(offset, std::min(kSafety * std::sqrt(offset * error), cluster.gap / kLeastGain)));
}

Matrix orthonormalised(const Partition& partition, Matrix x) {
  x *= partition.norms(x).cwiseInverse().asDiagonal();
  return x.cols() == 1 ? x : partition.orthonormal(std::move(x));
}

void solve_columns(const Factors& lu, Matrix& x) {
  for (Index j = 0; j < x.cols(); ++j) lu.solve(x.col(j).data());
}

/// The indices, ascending, of the Ritz values that belong to the cluster and not to its neighbours.
std::vector<Index> members_among(const Vector& values, const Cluster& cluster) {
  std::vector<Index> places(values.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, {},
                           [&](Index i) { return std::abs(values[i] - cluster.span.middle()); });
  places.resize(cluster.count);
  std::ranges::sort(places);
  return places;
}

/// The eigenpairs in an invariant subspace, given the matrix's projection on it.
GeneralEigen pairs_within(const Eigenproblem& problem, Matrix basis, Matrix projected) {
  const double mean = projected.diagonal().real().mean();
  projected.diagonal().array() -= mean;
  // Any basis of a degenerate level consists of eigenvectors. Diagonalising would only spread out a
  // localised one.
  if (projected.colwise().norm().maxCoeff() <= problem.resolution)
    return {Vector::Constant(basis.cols(), mean), std::move(basis)};
  const GeneralEigen ritz = small_pairs(problem.partition.comm, projected, true);
  return {ritz.values.array() + mean, combine(basis, ritz.vectors)};
}

}  // namespace

GeneralEigen small_pairs(const parallel::Communicator& comm, const Matrix& a, bool hermitian) {
  GeneralEigen pairs;
  comm.on_root([&] {
    HermitianEigen real = hermitian ? eigh(a) : HermitianEigen();
    pairs = hermitian ? GeneralEigen{real.values, std::move(real.vectors)} : eig(a);
  });
  comm.broadcast(pairs);
  return pairs;
}

std::optional<GeneralEigen> cluster_pairs(const Eigenproblem& problem, const Cluster& cluster) {
  const Partition& partition = problem.partition;
  const std::unique_ptr<Factors> lu = factor_beside(problem, cluster);
  Matrix x;
  if (cluster.count >= kLargeCluster && cluster.neighbours == 0) x = local_basis(problem, cluster);
  // `previous` is the residual of the last iteration. A localised basis has converged already, and
  // another iteration would spread it out; starting from zero lets it be accepted at once.
  double previous = x.cols() > 0 ? 0 : std::numeric_limits<double>::infinity();
  if (x.cols() == 0) {
    x = random_entries(partition.mine, {0, cluster.count + cluster.neighbours});
    constexpr int kFirstIterations = 2;  // a random start cannot converge sooner, so skip the test
    for (int pass = 0; pass < kFirstIterations; ++pass) {
      solve_columns(*lu, x);
      x = orthonormalised(partition, std::move(x));
    }
  }
  for (int iteration = 0; iteration < kMostBlockIterations && x.cols() >= cluster.count;
       ++iteration) {
    Matrix residuals = problem.multiply(x);
    Matrix projected = partition.inner(x, residuals);
    residuals -= combine(x, projected);
    const bool has_neighbours = x.cols() > cluster.count;
    Vector values = projected.diagonal();
    if (has_neighbours) {
      const GeneralEigen ritz = small_pairs(partition.comm, projected, true);
      values = ritz.values;
      x = combine(x, ritz.vectors);
      residuals = combine(residuals, ritz.vectors);
    }
    const std::vector<Index> members = members_among(values, cluster);
    const double worst = partition.norms(residuals)(members).maxCoeff() / cluster.norm;
    if (!std::isfinite(worst)) break;
    if (worst <= kRoundingResidual * std::sqrt(cluster.count) ||
        (worst <= kAcceptedResidual && worst > previous / 2)) {
      if (has_neighbours) return GeneralEigen{values(members), x(Eigen::indexing::all, members)};
      residuals = Matrix();
      return pairs_within(problem, std::move(x), std::move(projected));
    }
    previous = worst;
    // This is inverse iteration, written so that the factors' error multiplies only the residual.
    solve_columns(*lu, residuals);
    x = orthonormalised(partition, x - residuals);
  }
  return std::nullopt;
}

}  // namespace gyrowave::banded

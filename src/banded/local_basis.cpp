#include "gyrowave/banded/local_basis.hpp"

namespace gyrowave::banded {

namespace {

/// The rows are divided into pieces that yield about this many vectors each, which is enough for
/// BLAS to be efficient.
constexpr Index kVectorsPerPiece = 32;
/// A direction with less weight than this in a piece's rows is left to a later piece, where it has
/// more. Normalising it here would amplify its errors.
constexpr double kLeastWeight = 0.01;
/// A submatrix is large enough if the vectors have decayed to this, the rounding error, at its
/// ends.
constexpr double kNegligibleTail = 1e-15;
/// Outer rows in which every |entry|² is below this are dropped: a tenth of that tail, squared.
constexpr double kDroppedWeight = kNegligibleTail * kNegligibleTail / 100;

/// Vectors that are zero outside some rows.
struct LocalVectors {
  Range rows;
  Matrix vectors;

  static auto members(auto& self) { return std::tie(self.rows, self.vectors); }
};

/// Builds the basis piece by piece. For each piece of the rows it projects random vectors on the
/// cluster, by inverse iteration with a submatrix around the piece, and orthogonalises them against
/// the vectors that it has already.
class BasisBuilder {
 public:
  BasisBuilder(const BandOperator& a, const Cluster& cluster)
      : a_(a),
        cluster_(cluster),
        offset_(
            std::max(Cluster::kOffsetInWidths * cluster.span.width(), kOffsetInGaps * cluster.gap)),
        margin_(kFirstMargin * a.width) {}

  std::vector<LocalVectors> build() {
    const Index pieces = (cluster_.count + kVectorsPerPiece - 1) / kVectorsPerPiece;
    for (Index piece = 0; piece < pieces && missing() > 0; ++piece)
      add(parallel::share(a_.size, piece, pieces));
    // The pieces miss some vectors if the cluster is not spread evenly over the rows.
    while (missing() > 0) {
      if (add({0, a_.size}) == 0) return {};
    }
    return std::move(found_);
  }

 private:
  /// The shift lies this fraction of the gap off the real axis, so that no pivot is small.
  static constexpr double kOffsetInGaps = 1e-3;
  /// A first guess, in band widths, of the distance over which the vectors decay.
  static constexpr Index kFirstMargin = 16;

  Index missing() const { return cluster_.count - count_; }

  /// Adds the cluster's vectors that have weight in these rows, and returns how many.
  Index add(Range source) {
    for (;; margin_ *= 2) {
      const Range rows = Range{source.begin - margin_, source.end + margin_} & Range{0, a_.size};
      Matrix x = new_vectors(source, rows);
      const Index count = x.cols();
      if (count == 0) return 0;
      const auto is_cut_off = [&](const auto& end) {
        return end.cwiseAbs().maxCoeff() > kNegligibleTail;
      };
      if ((rows.begin > 0 && is_cut_off(x.topRows(a_.width))) ||
          (rows.end < a_.size && is_cut_off(x.bottomRows(a_.width))))
        continue;
      // Without their negligible tails, the vectors overlap fewer others.
      const Range kept = nonzero_rows((x.array().abs2() > kDroppedWeight).cast<Complex>().matrix());
      found_.push_back({kept.shifted(rows.begin), x.middleRows(kept.begin, kept.size())});
      count_ += count;
      return count;
    }
  }

  /// New orthonormal vectors of the cluster, from random ones that are nonzero only in the rows
  /// `source`. It works with the submatrix of `rows`.
  Matrix new_vectors(Range source, Range rows) const {
    const Partition partition = Partition::whole(rows.size());
    const BandOperator a = a_.part(rows).stored();
    const BandLu lu(partition, a, {cluster_.span.middle(), offset_});
    // There are two rounds of inverse iteration. Each damps the components outside the cluster by
    // this factor, so that together they pass the rounding level.
    constexpr double kDamping = 1e-9;
    const auto passes =
        std::lround(std::ceil(std::log(kDamping) / std::log(offset_ / cluster_.gap)));

    // With more than twice as many random vectors as directions, the Gram matrix gives a fair
    // estimate of each direction's weight.
    constexpr Index kDrawsPerVector = 2;
    constexpr Index kSpareDraws = 8;
    // Each vector found moves on this many columns of the random matrix, for fresh draws.
    constexpr Index kColumnsPerFound = 3;
    const Index draws = kDrawsPerVector * std::min(kVectorsPerPiece, missing()) + kSpareDraws;
    Matrix x = Matrix::Zero(rows.size(), draws);
    x.middleRows(source.begin - rows.begin, source.size()) =
        random_entries(source, Range{0, draws}.shifted(kColumnsPerFound * count_)) /
        std::sqrt(draws);
    for (long pass = 0; pass < passes; ++pass) {
      for (Index j = 0; j < x.cols(); ++j) lu.solve(x.col(j).data());
      x *= offset_;
    }
    remove_found(rows, x);
    const Matrix strong = orthonormaliser(partition.inner(x, x), kLeastWeight);
    x = x * strong.rightCols(std::min(strong.cols(), missing()));
    if (x.cols() == 0) return x;

    // The second round solves for a correction, so that the factors' error multiplies only the
    // residual.
    for (long pass = 0; pass < passes; ++pass) {
      Matrix residuals = partition.multiply(a, x);
      for (Index j = 0; j < x.cols(); ++j) {
        residuals.col(j) -= x.col(j).dot(residuals.col(j)) / x.col(j).squaredNorm() * x.col(j);
        lu.solve(residuals.col(j).data());
      }
      x -= residuals;
    }
    remove_found(rows, x);
    return partition.orthonormal(std::move(x));
  }

  /// Orthogonalises x, which covers these rows, against the vectors found so far.
  void remove_found(Range rows, Matrix& x) const {
    for (const LocalVectors& other : found_) {
      const Range both = rows & other.rows;
      if (both.size() == 0) continue;
      const auto theirs = other.vectors.middleRows(both.begin - other.rows.begin, both.size());
      auto ours = x.middleRows(both.begin - rows.begin, both.size());
      const Matrix overlaps = theirs.adjoint() * ours;
      ours.noalias() -= theirs * overlaps;
    }
  }

  const BandOperator& a_;
  Cluster cluster_;
  double offset_;
  Index margin_;  // how far a submatrix extends beyond its piece; it grows as needed
  std::vector<LocalVectors> found_;
  Index count_ = 0;
};

}  // namespace

Matrix local_basis(const Eigenproblem& problem, const Cluster& cluster) {
  const auto& [comm, mine] = problem.partition;
  std::vector<LocalVectors> pieces;
  comm.on_root([&] { pieces = BasisBuilder(problem.a, cluster).build(); });
  comm.broadcast(pieces);
  Matrix basis = Matrix::Zero(mine.size(), pieces.empty() ? 0 : cluster.count);
  Index column = 0;
  for (const auto& [rows, vectors] : pieces) {
    if (const Range both = rows & mine; both.size() > 0)
      basis.block(both.begin - mine.begin, column, both.size(), vectors.cols()) =
          vectors.middleRows(both.begin - rows.begin, both.size());
    column += vectors.cols();
  }
  return basis;
}

}  // namespace gyrowave::banded

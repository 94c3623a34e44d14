#include "gyrowave/banded/local_basis.hpp"

namespace gyrowave::banded {

namespace {

/// The vectors that each piece should yield: enough for BLAS to be efficient.
constexpr Index kVectorsPerPiece = 32;
/// A direction with less weight than this in a piece's rows is left to a later piece, where it has
/// more. Normalising it here would amplify its errors.
constexpr double kLeastWeight = 0.01;
/// A submatrix is large enough if the vectors have fallen to this where it is cut out.
constexpr double kNegligibleTail = 1e-15;

/// Vectors that are zero outside some rows.
struct LocalVectors {
  Range rows;
  Matrix vectors;

  static auto members(auto& self) { return std::tie(self.rows, self.vectors); }
};

class BasisBuilder {
 public:
  BasisBuilder(const BandOperator& a, const Cluster& cluster)
      : a_(a),
        cluster_(cluster),
        offset_(std::max(1.5 * cluster.span.width(), kOffsetInGaps * cluster.gap)),
        margin_(16 * a.width) {}

  std::vector<LocalVectors> build() {
    const Index pieces = (cluster_.count + kVectorsPerPiece - 1) / kVectorsPerPiece;
    for (Index piece = 0; piece < pieces && missing() > 0; ++piece)
      add(parallel::share(a_.size, piece, pieces));
    // What the pieces missed, if the cluster is not spread evenly over the rows.
    while (missing() > 0) {
      if (add({0, a_.size}) == 0) return {};
    }
    return std::move(found_);
  }

 private:
  /// The shift lies this share of the gap off the real axis, where no pivot is small.
  static constexpr double kOffsetInGaps = 1e-3;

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
      const Range kept = nonzero_rows(
          (x.array().abs2() > kNegligibleTail * kNegligibleTail / 100).cast<Complex>().matrix());
      found_.push_back({kept.shifted(rows.begin), x.middleRows(kept.begin, kept.size())});
      count_ += count;
      return count;
    }
  }

  /// Projects random vectors in the rows `source` on the cluster, with the submatrix of `rows`.
  Matrix new_vectors(Range source, Range rows) const {
    const Partition partition = Partition::whole(rows.size());
    const BandOperator a = a_.part(rows).stored();
    const BandLu lu(partition, a, {cluster_.span.middle(), offset_});
    // Each of the two rounds damps what is outside the cluster by 1e-9.
    const auto passes = std::lround(std::ceil(std::log(1e-9) / std::log(offset_ / cluster_.gap)));

    // With twice as many random vectors as directions, they sample each direction's weight fairly.
    const Index draws = 2 * std::min(kVectorsPerPiece, missing()) + 8;
    Matrix x = Matrix::Zero(rows.size(), draws);
    x.middleRows(source.begin - rows.begin, source.size()) =
        random_entries(source, Range{0, draws}.shifted(3 * count_)) / std::sqrt(draws);
    for (long pass = 0; pass < passes; ++pass) {
      for (Index j = 0; j < x.cols(); ++j) lu.solve(x.col(j).data());
      x *= offset_;
    }
    remove_found(rows, x);
    const Matrix strong = orthonormaliser(partition.inner(x, x), kLeastWeight);
    x = x * strong.rightCols(std::min(strong.cols(), missing()));
    if (x.cols() == 0) return x;

    // In this round the factors' error multiplies only the residual.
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

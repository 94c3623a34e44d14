#include "gyrowave/compat/element_chain.hpp"

#include <optional>
#include "gyrowave/core/lapack.hpp"

namespace gyrowave::banded {

/// Static condensation: the interior unknowns of each element are eliminated, which leaves a band
/// matrix over the shared blocks (the joints).
class ElementChain::Condensed final : public Factors {
 public:
  Condensed(const ElementChain& chain, double shift, Keep keep) : chain_(chain) {
    const Index b = chain.block_;
    const Index inner = chain.owned_ - b;
    std::vector<Matrix> ends;
    for (std::size_t kind = 0; kind < chain.distinct_.size(); ++kind) {
      const Matrix& k = chain.distinct_[kind];
      Matrix coupling(inner, 2 * b);
      coupling << k.block(b, 0, inner, b), k.block(b, b + inner, inner, b);
      Matrix schur(2 * b, 2 * b);
      schur << k.topLeftCorner(b, b), k.topRightCorner(b, b), k.bottomLeftCorner(b, b),
          k.bottomRightCorner(b, b);
      Matrix interior = k.block(b, b, inner, inner);
      interior.diagonal().array() -= shift;
      ends.emplace_back(schur -
                        eliminate(interior, coupling, std::ssize(chain.members_[kind]), keep));
    }
    const Index joints = std::ssize(chain.kinds_) - 1;
    const BandOperator band{joints * b, 2 * b - 1, [&](Index i, Complex* entries) {
                              Eigen::Map<Vector> row(entries, 4 * b - 1);
                              row.setZero();
                              const Index joint = i / b;
                              row.segment(b - 1 - i % b, 2 * b) +=
                                  ends[chain.kinds_[joint]].row(b + i % b).transpose();
                              row.segment(2 * b - 1 - i % b, 2 * b) +=
                                  ends[chain.kinds_[joint + 1]].row(i % b).transpose();
                            }};
    joints_.emplace(Partition::whole(band.size), band, shift, keep);
    last_ = 1 / (chain.last_diagonal_ - shift);
  }

  Index below() const override { return below_ + joints_->below(); }
  double growth() const override { return joints_->growth(); }

  // Solves each interior with its joints at zero, then the joints, and then corrects the interiors.
  void solve(Complex* x) const override {
    const Index b = chain_.block_;
    const Index inner = chain_.owned_ - b;
    const Index count = std::ssize(chain_.kinds_);
    Eigen::Map<Matrix> all(x, chain_.owned_, count);
    Matrix joints = Matrix::Zero(b, count + 1);
    joints.rightCols(count) = all.bottomRows(b);
    for (std::size_t kind = 0; kind < inverses_.size(); ++kind) {
      const std::vector<Index>& members = chain_.members_[kind];
      const Matrix loads = all.topRows(inner)(Eigen::indexing::all, members);
      const Matrix passed = responses_[kind].adjoint() * loads;
      all.topRows(inner)(Eigen::indexing::all, members) = Matrix(inverses_[kind] * loads);
      for (Index j = 0; j < passed.cols(); ++j)
        joints.middleCols(members[j], 2).reshaped() -= passed.col(j);
    }
    joints.col(0).setZero();
    joints.col(count).setZero();
    joints_->solve(&joints(0, 1));
    all.bottomRows(b).leftCols(count - 1) = joints.middleCols(1, count - 1);
    all.col(count - 1).tail(b) *= last_;
    for (std::size_t kind = 0; kind < inverses_.size(); ++kind) {
      const std::vector<Index>& members = chain_.members_[kind];
      Matrix ends(2 * b, std::ssize(members));
      for (Index j = 0; j < ends.cols(); ++j)
        ends.col(j) = joints.middleCols(members[j], 2).reshaped();
      all.topRows(inner)(Eigen::indexing::all, members) -= Matrix(responses_[kind] * ends);
    }
  }

 private:
  /// Returns coupling† interior⁻¹ coupling, and counts the interior's negative eigenvalues for an
  /// element that occurs `copies` times.
  Matrix eliminate(const Matrix& interior, const Matrix& coupling, Index copies, Keep keep) {
    const lapack_int n = lapack_size(interior.rows());
    Matrix inverse = interior;
    // An element is so thin that its interior is nearly always positive definite, so Cholesky's
    // factorisation is tried first.
    if (LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, inverse.data(), n) != 0) {
      below_ += copies * (eigenvalues_hermitian(interior).array() < 0).count();
      inverse = gyrowave::solve(interior, Matrix::Identity(n, n));
    } else if (keep == Keep::kInertia) {
      const Matrix half = inverse.triangularView<Eigen::Lower>().solve(coupling);
      return half.adjoint() * half;
    } else {
      check_lapack(LAPACKE_zpotri_work(LAPACK_COL_MAJOR, 'L', n, inverse.data(), n), "zpotri");
      inverse = Matrix(inverse.selfadjointView<Eigen::Lower>());
    }
    responses_.emplace_back(inverse * coupling);
    inverses_.push_back(std::move(inverse));
    return coupling.adjoint() * responses_.back();
  }

  const ElementChain& chain_;
  std::vector<Matrix> responses_;  // interior⁻¹ coupling, for each kind of element
  std::vector<Matrix> inverses_;   // interior⁻¹
  std::optional<BandLu> joints_;
  Index below_ = 0;
  double last_ = 0;  // the inverse of the decoupled block's diagonal
};

ElementChain::ElementChain(std::vector<Matrix> distinct, std::vector<Index> kinds, Index block,
                           double last_diagonal)
    : distinct_(std::move(distinct)),
      kinds_(std::move(kinds)),
      members_(distinct_.size()),
      block_(block),
      owned_(distinct_.front().rows() - block),
      last_diagonal_(last_diagonal) {
  for (Index element = 0; element < std::ssize(kinds_); ++element)
    members_[kinds_[element]].push_back(element);
}

Matrix ElementChain::multiply(const Matrix& x) const {
  Matrix padded = Matrix::Zero(block_ + x.rows(), x.cols());
  padded.middleRows(block_, x.rows() - block_) = x.topRows(x.rows() - block_);
  Matrix y = Matrix::Zero(padded.rows(), x.cols());
  for (Index element = 0; element < std::ssize(kinds_); ++element) {
    y.middleRows(element * owned_, owned_ + block_).noalias() +=
        distinct_[kinds_[element]] * padded.middleRows(element * owned_, owned_ + block_);
  }
  y.bottomRows(block_) = last_diagonal_ * x.bottomRows(block_);
  return y.bottomRows(x.rows());
}

std::unique_ptr<Factors> ElementChain::factor(Complex shift, Factors::Keep keep) const {
  return std::make_unique<Condensed>(*this, shift.real(), keep);
}

}  // namespace gyrowave::banded

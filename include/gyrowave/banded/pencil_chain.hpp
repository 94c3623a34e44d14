// The Hermitian problem K x = λ M x of a chain of rows that share joints, as an ordinary
// eigenproblem that several ranks can share.
#pragma once

#include "gyrowave/banded/chain_mass.hpp"
#include "gyrowave/banded/eigensolver.hpp"

namespace gyrowave::banded {

/// One row. Its interior is expanded in its own eigenvectors, which are orthonormal and have no
/// mass in common with the joints. The lower joint comes before the upper one.
struct ChainLink {
  Matrix stiffness;  ///< between the joints
  Matrix mass;
  RealVector levels;  ///< the eigenvalues of the interior
  Matrix coupling;    ///< the stiffness from the joints to the interior
  /// The interior's eigenvectors, in the orthonormal basis in which the chain's vectors are given.
  Matrix modes;
  Index left_out = 0;  ///< levels that it omits, which lie below every value that will be asked for
};

/// The matrix is L⁻¹ K L⁻†, where M = L L†. A vector has, row by row, the interior and then the
/// upper joint. The joint below the first row is held at zero. The interiors are eliminated once
/// for each kind of row, which leaves a narrow band over the joints to factor.
class PencilChain final : public Structured {
 public:
  /// All the links are of one size. The runs cover the rows from 0, and each rank needs at least
  /// kLeastRowsPerRank of them.
  PencilChain(const parallel::Communicator& comm, std::vector<ChainLink> links,
              std::vector<Run> runs);
  static constexpr Index kLeastRowsPerRank = 4;

  Partition partition() const;
  const ChainShare& share() const { return share_; }

  Matrix multiply(const Matrix& x) const override;
  /// The shift must be real.
  std::unique_ptr<Factors> factor(Complex shift, Factors::Keep keep) const override;
  std::shared_ptr<const Structured> part(Range unknowns) const override;

  /// Collective: x of a vector, with a column for each of this rank's rows. That holds the lower
  /// joint, the upper joint, and the interior's eigenvectors.
  Matrix amplitudes(const Vector& vector) const;

 private:
  class Condensed;

  Index joint() const { return links_.front().mass.rows() / 2; }
  Index interior() const { return links_.front().levels.size(); }
  Index per_row() const { return interior() + joint(); }
  /// Each row's two joints from the joints, and the sum over both rows at each joint.
  Matrix paired(const Matrix& joints) const;
  Matrix summed(const Matrix& pairs) const;
  /// Multiplies each column by the matrix of its row's kind, or by the adjoint of that.
  Matrix times(const std::vector<Matrix>& by_kind, const Matrix& columns) const;
  Matrix adjoint_times(const std::vector<Matrix>& by_kind, const Matrix& columns) const;

  ChainShare share_;
  std::vector<ChainLink> links_;
  std::vector<Run> runs_;
  ChainMass mass_;
  std::vector<Matrix> modes_;      // of each link
  std::vector<Matrix> stiffness_;  // each link's whole K, in the order of `amplitudes`
};

}  // namespace gyrowave::banded

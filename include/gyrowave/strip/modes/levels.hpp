// Choosing the basis of degenerate modes, of which a solver returns arbitrary mixtures.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// Works on some eigenvalues of a strip and on this rank's rows of their vectors. A level is a set
/// of equal eigenvalues, and the height is the position across the strip. It keeps references to
/// its arguments, and changes `values` and `vectors` in place. Every method is collective.
class Levels {
 public:
  /// The vectors are those of the balanced matrix.
  Levels(const Section& section, const Partition& partition, Vector& values, Matrix& vectors,
         const Balance& balance = {});

  /// Tunnelling across the strip mixes edge modes of different walls that have almost the same
  /// eigenvalue. This diagonalises the height among them, which puts each on one wall.
  void separate_walls();
  /// Does separate_walls, and also diagonalises the height within every degenerate level, whose
  /// eigenvalues are made exactly equal. The modes of a flat band become its hybrid Wannier
  /// functions.
  void localise();
  /// The derivative of each eigenvalue with respect to kx; call it after localise. If dN/dkx
  /// couples the modes of a level, as in a Kramers pair, they are replaced by its eigenvectors
  /// within the level. Those are the modes that continue smoothly to nearby kx. `left` holds the
  /// left eigenvectors, in any basis of each level, or has no columns if the matrix is Hermitian.
  Vector slopes(const BandOperator& derivative, const Matrix& left);

 private:
  using Group = std::vector<Index>;  // indices of modes

  std::vector<Group> degenerate_levels() const;
  std::vector<Group> joined_across_walls(const std::vector<Group>& levels) const;
  const RealVector& positions();
  void diagonalise_height(const Group& group);
  // These three return false, and change nothing, if the vectors are linearly dependent. That
  // happens at an exceptional point.
  bool orthonormalise(const Group& group);
  bool localise_level(const Group& level);
  bool localise_across_walls(const Group& group);
  void diagonalise_slopes(const Group& group, Matrix projected, Vector& slopes);

  const Section& section_;
  const Partition& partition_;
  Vector& values_;
  Matrix& vectors_;
  RealVector rates_;  // of the balance
  bool orthonormal_;
  RealVector positions_;
  std::vector<Group> groups_;  // the sets of modes whose basis `localise` has chosen
};

}  // namespace gyrowave::strip

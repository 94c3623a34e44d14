// Choosing the basis of degenerate modes, of which a solver returns arbitrary mixtures.
#pragma once

#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// Some eigenvalues of a strip, and this rank's rows of their vectors. It refers to all its
/// arguments, and changes the last two in place. Every method is collective.
class Levels {
 public:
  /// The vectors are those of the balanced matrix.
  Levels(const Section& section, const Partition& partition, Vector& values, Matrix& vectors,
         const Balance& balance = {});

  /// Modes of different walls that are split only by tunnelling across the strip become the
  /// eigenvectors of the height within their span, which lie on one wall each.
  void separate_walls();
  /// As separate_walls, and the same within every degenerate level, whose eigenvalues are made
  /// equal. The modes of a flat band are then its hybrid Wannier functions.
  void localise();
  /// After localise: the derivative of each eigenvalue with respect to kx. Where dN/dkx couples the
  /// modes of a level, as in a Kramers pair, they become its eigenvectors, which are the ones that
  /// continue to nearby kx. `left` holds the left eigenvectors, in any basis of each level, or has
  /// no columns if the matrix is Hermitian.
  Vector slopes(const BandOperator& derivative, const Matrix& left);

 private:
  using Group = std::vector<Index>;

  std::vector<Group> degenerate_levels() const;
  std::vector<Group> joined_across_walls(const std::vector<Group>& levels) const;
  const RealVector& positions();
  void diagonalise_height(const Group& group);
  // These three are false, and change nothing, if the vectors are linearly dependent, as they are
  // at an exceptional point.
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
  std::vector<Group> groups_;  // of several modes, within which the basis was chosen
};

}  // namespace gyrowave::strip

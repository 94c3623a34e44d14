// A sparse direct solver for H − shift: the multifrontal method, in the order of nested dissection.
// It also gives the inertia, which MUMPS does not for a complex Hermitian matrix.
#pragma once

#include "gyrowave/banded/band_lu.hpp"
#include "gyrowave/evolve/modal/site_matrix.hpp"

namespace gyrowave::evolve {

/// The order of elimination. The sites are cut into two halves and a separator, which no hopping
/// crosses. Each half is cut in the same way, and is eliminated before the separator.
class Dissection {
 public:
  /// A separator, or a piece too small to cut. Its unknowns are given by their places in the order.
  struct Front {
    Range own;
    /// The later unknowns that are coupled to these once all earlier ones are eliminated,
    /// ascending.
    std::vector<Index> border;
    Index children = 0;  ///< the number of pieces that it separates
  };

  /// It keeps a reference to the matrix.
  explicit Dissection(const SiteMatrix& matrix);

  const SiteMatrix& matrix() const { return matrix_; }
  /// Each comes after its children.
  const std::vector<Front>& fronts() const { return fronts_; }
  /// The unknown at each place, and the place of each unknown.
  const std::vector<Index>& order() const { return order_; }
  const std::vector<Index>& places() const { return places_; }
  /// The memory of the factors, with the workspace of the elimination.
  double factor_bytes() const;

 private:
  struct Cut {
    std::array<std::vector<Index>, 2> halves;
    std::vector<Index> separator;
  };

  /// Orders these unknowns, and adds their fronts.
  void dissect(const std::vector<Index>& unknowns);
  /// Cuts across the axis, with about `first` unknowns in the first half and the separator
  /// together. The second half is empty if they all lie on one line.
  Cut cut(const std::vector<Index>& unknowns, int axis, Index first);

  const SiteMatrix& matrix_;
  std::vector<Front> fronts_;
  std::vector<Index> order_;
  std::vector<Index> places_;
  std::vector<char> in_second_half_;  // workspace of `cut`
};

/// The block LDL† factors of H − shift, on one rank. Pivots are chosen within each front only, so
/// the caller must look at growth(). That is infinite if a front is singular.
class FrontalFactors final : public banded::Factors {
 public:
  /// It keeps a reference to the dissection.
  FrontalFactors(const Dissection& dissection, double shift, Keep keep);

  Index below() const override { return below_; }
  double growth() const override { return growth_; }
  void solve(Complex* x) const override;

 private:
  /// For a front's matrix [A B†; B C], whose first block belongs to its own unknowns.
  struct Block {
    Matrix inverse;      // A⁻¹
    Matrix multipliers;  // B A⁻¹
  };

  const Dissection& dissection_;
  std::vector<Block> blocks_;
  Index below_ = 0;
  double growth_ = 0;
};

}  // namespace gyrowave::evolve

// The LU factors of a banded matrix that is distributed over ranks. They also give its inertia: how
// many eigenvalues lie below a shift.
#pragma once

#include <memory>
#include <optional>
#include "gyrowave/banded/band_operator.hpp"
#include "gyrowave/banded/separators.hpp"

namespace gyrowave::banded {

/// The LU factors of A − shift.
class Factors {
 public:
  /// With kInertia only the pivots' signs are kept. That saves memory, but solve() cannot be used.
  enum class Keep { kFactors, kInertia };

  virtual ~Factors() = default;
  /// For a Hermitian matrix, the number of eigenvalues below the shift.
  virtual Index below() const = 0;
  /// The largest multiplier of the elimination. Rounding errors are magnified by about this factor.
  virtual double growth() const = 0;
  /// Collective: x ← (A − shift)⁻¹ x, on this rank's entries.
  virtual void solve(Complex* x) const = 0;
};

/// Gaussian elimination of A − shift, in order and without pivoting, so that the pivots' signs give
/// the inertia (Sylvester's law).
///
/// Several ranks share it by nested dissection. The last `width` unknowns of each rank but the last
/// form a separator: no entry of the band reaches across them. Each rank can therefore eliminate
/// the unknowns between its two separators on its own, and Separators does the rest. Every method
/// but the accessors is collective.
class BandLu final : public Factors {
 public:
  BandLu(const Partition& partition, const BandOperator& a, Complex shift,
         Keep keep = Keep::kFactors);

  Index below() const override { return below_; }
  double growth() const override { return growth_; }
  void solve(Complex* x) const override;
  /// det(A − shift) / det(A − the other's shift). Both must be on one rank, with Keep::kFactors.
  Complex determinant_over(const BandLu& other) const;

 private:
  /// Row i of the band, such that [j] is the entry j places right of the diagonal.
  Complex* row(Index i) const { return band_.get() + (i & mask_) * (2 * width_ + 1) + width_; }
  void load(const BandOperator& a, Index i, Complex shift);
  void eliminate(Index k);
  void eliminate_spikes(Index k);
  void factor_separators();

  Partition partition_;
  Index width_;
  Index size_;      // this rank's unknowns
  Index interior_;  // those that it eliminates
  Index mask_;      // if the factors are not kept, i & mask_ places row i in a small ring buffer
  std::unique_ptr<Complex[]> band_;
  // The couplings of each unknown to and from the previous rank's separator, `width` numbers each.
  // Elimination fills them in, and they are known as spikes. If the shift lies in a gap of the
  // spectrum they decay, and are stored only until they are negligible.
  std::vector<Complex> to_separator_;
  std::vector<Complex> from_separator_;
  Matrix separator_update_;  // what the elimination adds to that separator's diagonal block
  std::optional<Separators> separators_;
  Index below_ = 0;
  double growth_ = 0;
};

}  // namespace gyrowave::banded

// The factors of a banded matrix that is shared out over ranks, and its inertia.
#pragma once

#include <memory>
#include <optional>
#include "gyrowave/banded/band_operator.hpp"
#include "gyrowave/banded/separators.hpp"

namespace gyrowave::banded {

/// The factors of A − shift.
class Factors {
 public:
  enum class Keep { kFactors, kInertia };

  virtual ~Factors() = default;
  /// For a Hermitian matrix, the number of eigenvalues below the shift.
  virtual Index below() const = 0;
  /// The largest multiplier. The factors have lost about this much accuracy.
  virtual double growth() const = 0;
  /// Collective: x ← (A − shift)⁻¹ x, on this rank's entries.
  virtual void solve(Complex* x) const = 0;
};

/// Gaussian elimination of A − shift, in order and without pivoting, so that the pivots' signs
/// give the inertia (Sylvester's law). The last `width` unknowns of each rank but the last are a
/// separator. A rank eliminates what lies between its two separators, and leaves the rest to
/// Separators. Every method but the accessors is collective.
class BandLu final : public Factors {
 public:
  BandLu(const Partition& partition, const BandOperator& a, Complex shift,
         Keep keep = Keep::kFactors);

  Index below() const override { return below_; }
  double growth() const override { return growth_; }
  void solve(Complex* x) const override;
  /// The ratio of two determinants, for the kept factors of one matrix at two shifts, on one rank.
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
  Index mask_;      // makes a ring of the rows, if the factors are not kept
  std::unique_ptr<Complex[]> band_;
  // The couplings of each unknown to and from the separator before this rank, `width` numbers
  // each. In a gap they die away, and are then no longer stored.
  std::vector<Complex> to_separator_;
  std::vector<Complex> from_separator_;
  Matrix separator_update_;
  std::optional<Separators> separators_;
  Index below_ = 0;
  double growth_ = 0;
};

}  // namespace gyrowave::banded

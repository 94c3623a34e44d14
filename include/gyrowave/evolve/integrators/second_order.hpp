// The recurrence of docs/conventions.md (8a), for the amplitudes alone, on the decomposed domain
// and blocked for the cache.
#pragma once

#include "gyrowave/evolve/grid/cache.hpp"
#include "gyrowave/evolve/grid/split_field.hpp"
#include "gyrowave/evolve/integrators/recurrence.hpp"
#include "gyrowave/evolve/lattice/split_stencil.hpp"

namespace gyrowave::evolve {

/// Computes the amplitudes aₙ of the terms φₙ in the precision Real, which is float or double, and
/// adds them to a state. N aₙ gives aₙ₊₂, so the terms advance in pairs: pair k is a₂ₖ and a₂ₖ₊₁.
template <class Real>
class SecondOrderRecurrence {
 public:
  using Sum = Recurrence::Sum;

  /// It keeps a reference to the system. Its blocks are sized for a cache of `cache_bytes`.
  SecondOrderRecurrence(const System& system, const std::vector<Functional>& functionals,
                        InstructionSet set = supported_instruction_sets().back(),
                        Index cache_bytes = level2_cache_bytes());

  /// Takes the state as φ₀. The terms are stored times `scale`, which serves to keep them within
  /// the range of a float. It must be a power of two, and the same on every rank.
  void start(std::span<const Complex> state, const Series& series, double scale = 1);
  /// Collective: adds the terms from the next one up to `end`, a multiple of kTermsInSum, to
  /// `total`. That is laid out like a state.
  void add_terms(Index end, Sum& sum, std::span<Complex> total);
  /// This rank's Σ|a|² of the next two terms.
  double squared_norm() const;

 private:
  /// A site that a functional reads, or that a source drives.
  struct Tap {
    Site site;
    Index owner = 0;  // the index of the functional or the source
    Complex weight;
  };
  using TapsByRow = std::vector<std::vector<Tap>>;  // each by ascending column

  void choose_blocks(Index cache_bytes);
  /// The split amplitudes of aₙ, from this cell on, for n ≥ −4. It shares its place with aₙ₊₄.
  Real* term(Index n, Cell cell) const;
  Rectangle interior(Index level) const;
  void sweep_interior(Index levels, Sum& sum, std::span<Complex> total);
  void advance_pair(Index n, Index row, Range columns, Sum& sum, std::span<Complex> total);
  void advance_term(Index n, Index row, Range columns, Sum& sum);
  void weigh_terms(Index n, const Sum& sum, SumRow<Real>& row) const;

  const Domain& domain_;
  std::array<SplitField<Real>, 2> pairs_;  // the even and the odd ones
  Index pitch_;
  SplitStencil<Real> bulk_;
  std::map<Index, SplitStencil<Real>> at_walls_;  // by row
  Halo halo_;
  std::optional<SplitField<Real>> stiffness_;
  std::vector<Real> column_damping_;
  TapsByRow readers_;
  TapsByRow drivers_;

  Cell skew_;        // how far each pair lags behind the one before it, in the wavefront
  Index depth_ = 0;  // the number of pairs that one pass over the tile advances
  Index block_columns_ = 0;

  double scale_ = 1;
  Index next_ = 0;
  std::vector<SumRow<Real>> sum_rows_;  // with the weights for the present pass
};

}  // namespace gyrowave::evolve

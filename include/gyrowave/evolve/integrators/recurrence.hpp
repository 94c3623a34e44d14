// The recurrence of docs/conventions.md (8) on the decomposed domain, blocked for the cache.
#pragma once

#include "gyrowave/evolve/integrators/series.hpp"
#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/lattice/system.hpp"

namespace gyrowave::evolve {

/// Computes the terms φₙ one after another, and adds them to the state. Runs use the faster
/// SecondOrderRecurrence, which the tests and the benchmark compare with this direct form.
class Recurrence {
 public:
  /// The inputs for one sum of the series, and what the sum yields for the monitors.
  struct Sum {
    const Series& series;
    RealVector coefficients;
    std::vector<Vector> injections;  ///< the βₙ of each source; see Injection
    /// Entry (i, n) is this rank's part of functional i, applied to the amplitudes a of φₙ.
    Matrix moments;
    /// The time derivatives of the coefficients, which only SecondOrderRecurrence needs.
    RealVector rates = {};
  };

  /// It keeps a reference to the system.
  Recurrence(const System& system, const std::vector<Functional>& functionals,
             InstructionSet set = supported_instruction_sets().back());

  /// Copies the state to φ₀, and then zeroes it, ready to receive the sum.
  void start(std::span<Complex> state);
  /// Collective: adds the terms from the next one up to `end` to the state.
  void add_terms(Index end, Sum& sum, std::span<Complex> state);
  /// This rank's Σ|φ|² of the next term.
  double squared_norm() const;

 private:
  /// A site that a functional reads, or that a source drives.
  struct Tap {
    Site site;
    Index owner = 0;  // the index of the functional or the source
    Complex weight;
  };
  using TapsByRow = std::vector<std::vector<Tap>>;  // each by ascending column

  void sweep_interior(Index levels, Sum& sum, std::span<Complex> state);
  void apply(Index term, Index row, Range columns, Sum& sum, std::span<Complex> state);
  Rectangle interior(Index level) const;

  const System& system_;
  const Domain& domain_;
  RowStencils stencils_;
  Halo halo_;
  std::array<Field, 2> a_;  // of the even and the odd terms
  std::array<Field, 2> v_;
  std::vector<Complex> column_damping_;
  TapsByRow readers_;
  TapsByRow drivers_;
  Cell skew_;  // how far each term lags behind the one before it, in the wavefront

  Index block_columns_;
  Index next_ = 0;
};

}  // namespace gyrowave::evolve

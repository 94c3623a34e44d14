// What the analysis of a Brillouin zone needs from a crystal or from a lattice model.
#pragma once

#include <functional>

#include "gyrowave/core/lattice.hpp"
#include "gyrowave/core/scale.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::zone {

/// The lowest Bloch modes at one k, in the solver's own basis.
struct BlochStates {
  Vec2 k;              ///< where they were solved: the k asked for, up to a reciprocal vector
  Vector eigenvalues;  ///< ω², by ascending real part
  Matrix vectors;      ///< a column a band, of unit norm

  /// The same k with other columns, such as mixtures of these.
  BlochStates with(Matrix columns) const { return {k, {}, std::move(columns)}; }
  static auto members(auto& self) { return std::tie(self.k, self.eigenvalues, self.vectors); }
};

/// Every k is in fractions of the reciprocal vectors. No method is collective.
class BlochSolver {
 public:
  virtual ~BlochSolver() = default;
  virtual const Lattice& lattice() const = 0;
  virtual Index bands() const = 0;
  /// Whether bands() is all the bands there are, as in a lattice model.
  virtual bool complete() const = 0;
  /// The relative error of the frequencies. Bands that are closer cannot be told apart.
  virtual double accuracy() const { return 0; }
  virtual Scale scale() const { return {}; }
  virtual Vector eigenvalues(const Vec2& k) const = 0;
  virtual BlochStates states(const Vec2& k) const = 0;
  /// ⟨u(k)|u(k + step)⟩, for states a at k and b at k + step.
  virtual Matrix overlap(const BlochStates& a, const BlochStates& b, const Vec2& step) const = 0;

  /// The real parts of the frequencies at k.
  RealVector frequencies(const Vec2& k) const;
};

/// The size × size points (i + offset)/size, with the first index running fastest.
struct Mesh {
  Index size = 0;
  double offset = 0;

  Index count() const { return size * size; }
  Cell cell(Index point) const { return {point % size, point / size}; }
  Index index(Cell cell) const { return wrap(cell.m, size) + size * wrap(cell.n, size); }
  Index neighbour(Index point, Cell step) const { return index(cell(point) + step); }
  Vec2 k(Index point) const {
    return (cell(point).vec() + Vec2::Constant(offset)) / static_cast<double>(size);
  }
  std::vector<Vec2> points() const;
};

/// Collective: the states at these points, which are shared out over the ranks.
std::vector<BlochStates> solve_states(const parallel::Communicator& comm, const BlochSolver& solver,
                                      const std::vector<Vec2>& points);

/// Collective: the complex frequencies at these points, a column a point.
Matrix solve_frequencies(const parallel::Communicator& comm, const BlochSolver& solver,
                         const std::vector<Vec2>& points);

}  // namespace gyrowave::zone

// What the analysis of a Brillouin zone needs from a crystal or from a lattice model.
#pragma once

#include <functional>
#include <optional>

#include "gyrowave/core/lattice.hpp"
#include "gyrowave/core/scale.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::zone {

/// The lowest Bloch modes at one k, in the solver's own basis.
struct BlochStates {
  Vec2 k;              ///< where they were solved: the k asked for, up to a reciprocal vector
  Vector eigenvalues;  ///< ω², by ascending real part
  Matrix vectors;      ///< a column per band, of unit norm

  /// States at the same k with other vectors, such as mixtures of these, and no eigenvalues.
  BlochStates with(Matrix columns) const { return {k, {}, std::move(columns)}; }
  /// What is sent between ranks.
  static auto members(auto& self) { return std::tie(self.k, self.eigenvalues, self.vectors); }
};

/// Bounds, from the hoppings of a lattice model, on how N(k) can vary between the k-points at which
/// it is solved. The first three members have an entry for each of the two axes.
struct HoppingBounds {
  /// The fewest k-points that resolve the oscillations of N(k).
  Cell mesh;
  /// On a plaquette with the sides h₁ and h₂, N(k) is within Σ curvatureᵢ hᵢ² of its bilinear
  /// interpolant.
  Vec2 curvature = Vec2::Zero();
  /// beyond[axis][r] bounds the norm of the hoppings that are longer than r cells along that axis.
  std::array<std::vector<double>, 2> beyond;
  bool hermitian = true;
  /// The rounding error of a computed eigenvalue.
  double noise = 0;
  /// For an imported model: eigenvalues closer than this are equal within rounding. It is empty for
  /// the model of a crystal, whose bands count as touching by kTouching, as the crystal's do.
  std::optional<double> touching;
};

/// Gives the lowest bands of a crystal or a lattice model at any k. Every k is in fractions of the
/// reciprocal vectors. No method is collective.
class BlochSolver {
 public:
  virtual ~BlochSolver() = default;
  virtual const Lattice& lattice() const = 0;
  virtual Index bands() const = 0;
  /// Whether bands() is all the bands there are, as in a lattice model.
  virtual bool complete() const = 0;
  /// The relative error of the frequencies. Bands that are closer cannot be told apart.
  virtual double accuracy() const { return 0; }
  /// Whether the eigenvalues are ω² or energies.
  virtual Scale scale() const { return {}; }
  virtual Vector eigenvalues(const Vec2& k) const = 0;
  virtual BlochStates states(const Vec2& k) const = 0;
  /// ⟨u(k)|u(k + step)⟩, for states a at k and b at k + step.
  virtual Matrix overlap(const BlochStates& a, const BlochStates& b, const Vec2& step) const = 0;
  /// Whether the states are orthonormal in an inner product that only `overlap` knows.
  virtual bool has_own_inner_product() const { return false; }
  /// Null unless the solver is that of a lattice model.
  virtual const HoppingBounds* hopping_bounds() const { return nullptr; }

  /// The real parts of the frequencies at k.
  RealVector frequencies(const Vec2& k) const;
};

/// A uniform mesh over the zone: the points k = ((i + offset)/size, (j + offset)/rows()), numbered
/// with i running fastest. Indices wrap around the zone.
struct Mesh {
  Index size = 0;
  double offset = 0;
  Index second_size = 0;  ///< the points along the second reciprocal vector, if not `size`

  Index rows() const { return second_size > 0 ? second_size : size; }
  Vec2 step() const { return Cell{size, rows()}.vec().cwiseInverse(); }
  Index count() const { return size * rows(); }
  Cell cell(Index point) const { return {point % size, point / size}; }
  Index index(Cell cell) const { return wrap(cell.m, size) + size * wrap(cell.n, rows()); }
  Index neighbour(Index point, Cell by) const { return index(cell(point) + by); }
  Vec2 k(Index point) const {
    return (cell(point).vec() + Vec2::Constant(offset)).cwiseQuotient(Cell{size, rows()}.vec());
  }
  std::vector<Vec2> points() const;
};

/// Collective: the states at these points, which are shared out over the ranks.
std::vector<BlochStates> solve_states(const parallel::Communicator& comm, const BlochSolver& solver,
                                      const std::vector<Vec2>& points);

/// Collective: the complex frequencies at these points, a column per point.
Matrix solve_frequencies(const parallel::Communicator& comm, const BlochSolver& solver,
                         const std::vector<Vec2>& points);

}  // namespace gyrowave::zone

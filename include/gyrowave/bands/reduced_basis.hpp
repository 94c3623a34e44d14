// The crystal's bands at any k from a small basis of modes solved at a few k.
#pragma once

#include <array>
#include <map>

#include "gyrowave/bands/crystal_solver.hpp"
#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::bands {

/// The reduced-basis method. The modes at a few k-points, the snapshots, span a basis in which the
/// problem is solved at every other k. H(k) is quadratic in k, so six small matrices hold its
/// projection for the whole first zone.
class ReducedBasis final : public CrystalSolver {
 public:
  /// The largest residual norm allowed; its square estimates the relative error of ω².
  static constexpr double kTolerance = 1e-4;

  /// Collective. Takes snapshots at the centre and corners of the zone, and at the middles of its
  /// edges if it has four. More are added until the residuals are below kTolerance on a grid over
  /// the zone; throws Error if that fails. `accuracy` is the relative error of the frequencies that
  /// the plane-wave cutoff leaves.
  ReducedBasis(const parallel::Communicator& comm, MaxwellOperator maxwell, Index bands,
               Reporter& reporter, double accuracy = 0);

  double accuracy() const override { return accuracy_; }
  const Lattice& lattice() const override { return maxwell_.waves().lattice(); }
  Index bands() const override { return bands_; }
  Vector eigenvalues(const Vec2& k) const override;
  zone::BlochStates states(const Vec2& k) const override;
  Matrix overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                 const Vec2& step) const override;
  // These are defined in plane_wave_fields.cpp.
  Matrix basis_in_cell(Index samples) const override;
  Vector phases_in_cell(const Vec2& k, Index samples) const override;
  std::vector<Matrix> projections(const parallel::Communicator& comm,
                                  const std::vector<zone::BlochStates>& states,
                                  const std::vector<LocalFunction>& functions) const override;
  Matrix gram(const Vec2& k, const std::vector<LocalFunction>& functions) const override;
  Matrix rotation_matrix(const zone::BlochStates& states,
                         const crystal::Rotation& rotation) const override;

  const MaxwellOperator& maxwell() const { return maxwell_; }
  /// The basis vectors, as B-orthonormal columns of plane-wave coefficients.
  const Matrix& vectors() const { return basis_; }
  /// B times vectors().
  const Matrix& weighted_vectors() const { return weighted_; }
  /// The largest residual norm of the bands at k, in the full plane-wave problem.
  double residual(const Vec2& k) const;
  /// The largest residual norm of the final basis, on the constructor's grid over the zone.
  double checked_residual() const { return checked_residual_; }

 private:
  /// Collective: solves the modes at these k and adds them to the basis.
  void add_snapshots(const parallel::Communicator& comm, const std::vector<Vec2>& points,
                     Reporter& reporter);
  /// Appends the part of the modes that lies outside the basis.
  void extend(Matrix modes);
  /// Collective: extends terms_ to the vectors that were appended.
  void project(const parallel::Communicator& comm);
  /// The lower triangle of H(k) in the basis.
  Matrix projected(const Vec2& k) const;
  /// S(g), the matrix of B exp(−ig·r) in the basis, for overlaps across the zone's boundary.
  const Matrix& shift_overlap(Cell g) const;

  MaxwellOperator maxwell_;
  Index bands_;
  double accuracy_;
  Matrix basis_;
  Matrix weighted_;
  std::array<Matrix, 6> terms_;  // H's coefficients of 1, k₁, k₂, k₁², k₂² and k₁k₂
  double checked_residual_ = 0;
  mutable std::map<Cell, Matrix> shift_overlaps_;
};

/// The plane-wave coefficients of the functions' Bloch sums at k, one in each column.
Matrix bloch_sums(const PlaneWaves& waves, const std::vector<LocalFunction>& functions,
                  const Vec2& k);

}  // namespace gyrowave::bands

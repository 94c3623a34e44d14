// The crystal's bands at any k from a small basis of modes solved at a few k.
#pragma once

#include <array>
#include <map>

#include "gyrowave/bands/maxwell_operator.hpp"
#include "gyrowave/core/reporter.hpp"
#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::bands {

/// H(k) is quadratic in k, so six small matrices hold its projection for the whole first zone.
class ReducedBasis final : public zone::BlochSolver {
 public:
  /// The largest residual norm allowed; its square estimates the relative error of ω².
  static constexpr double kTolerance = 1e-4;

  /// Collective. Solves the centre, corners and edges of the zone, then enriches the basis until
  /// the residuals are small on a grid over the zone. Throws Error otherwise.
  ReducedBasis(const parallel::Communicator& comm, MaxwellOperator maxwell, Index bands,
               Reporter& reporter, double accuracy = 0);

  double accuracy() const override { return accuracy_; }
  const Lattice& lattice() const override { return maxwell_.waves().lattice(); }
  Index bands() const override { return bands_; }
  bool complete() const override { return false; }
  Vector eigenvalues(const Vec2& k) const override;
  zone::BlochStates states(const Vec2& k) const override;
  Matrix overlap(const zone::BlochStates& a, const zone::BlochStates& b,
                 const Vec2& step) const override;

  const MaxwellOperator& maxwell() const { return maxwell_; }
  /// The plane-wave coefficients of the basis, a B-orthonormal column a vector.
  const Matrix& vectors() const { return basis_; }
  /// B times vectors().
  const Matrix& weighted_vectors() const { return weighted_; }
  /// The largest residual norm of the bands at k, in the full plane-wave problem.
  double residual(const Vec2& k) const;
  /// The largest residual norm met on the last check.
  double checked_residual() const { return checked_residual_; }

 private:
  void enrich(const parallel::Communicator& comm, const std::vector<Vec2>& anchors,
              Reporter& reporter);
  void extend(Matrix modes);
  void project(const parallel::Communicator& comm);
  Matrix projected(const Vec2& k) const;
  const Matrix& shift_overlap(Cell g) const;

  MaxwellOperator maxwell_;
  Index bands_;
  double accuracy_;
  Matrix basis_;
  Matrix weighted_;
  std::array<Matrix, 6> terms_;  // of 1, k₁, k₂, k₁², k₂² and k₁k₂
  double checked_residual_ = 0;
  mutable std::map<Cell, Matrix> shift_overlaps_;
};

}  // namespace gyrowave::bands

// A strip of the lattice: infinite along a₁, and cut off across it.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/eigensolver.hpp"

namespace gyrowave::strip {

/// How the rows differ. Each row's frequencies are multiplied by a factor s, as N → s N s, which
/// keeps a stable model stable.
struct Variation {
  double disorder = 0;  ///< s has the factor 1 + ξ, with |ξ| up to this
  Index seed = 0;
  double grading = 0;        ///< and the factor 1 + grading × row/half_width
  bool domain_wall = false;  ///< whether the rows below row 0 have the opposite bias

  bool is_scaled() const { return disorder != 0 || grading != 0; }
};

/// The unknowns are all the orbitals of the rows, row after row. Those that a wall cuts off are
/// decoupled, and have the eigenvalue parked(), above all the others.
class Geometry {
 public:
  Geometry(model::LatticeModel model, Index half_width, model::Cut cut, Variation variation = {});

  const model::LatticeModel& model() const { return model_; }
  const Variation& variation() const { return variation_; }
  bool hermitian() const { return hermitian_; }
  /// The bulk's, with the variation.
  const model::SpectralBounds& bounds() const { return bounds_; }
  double parked() const {
    return 4 * std::max(std::abs(bounds_.real.low), std::abs(bounds_.real.high)) + 1;
  }
  /// The same strip with another width.
  Geometry widened(Index half_width) const;

  Index half_width() const { return half_width_; }
  Range rows() const { return extent_.cells; }
  Index size() const { return rows().size() * model_.orbitals(); }
  bool is_kept(Index row, Index orbital) const { return extent_.kept[orbital].contains(row); }
  /// How many rows above the rods of row 0 an orbital of that row lies.
  double offset(Index orbital) const { return offsets_[orbital]; }
  /// The offsets of the lowest and the highest orbital.
  Interval span() const;
  /// The rows near each wall, and near a domain wall.
  std::vector<Range> features(Index depth) const;

  enum class Form { kPlain, kAdjoint, kDerivative };
  /// N(kx) of docs/conventions.md (6), its adjoint, or dN/dkx. It refers to the geometry.
  BandOperator matrix(double kx, Form form = Form::kPlain) const;
  /// The problem at kx, with whole rows shared out over the ranks.
  Eigenproblem problem(const parallel::Communicator& comm, double kx) const;
  /// The most ranks that can share the problem.
  Index most_ranks() const;

 private:
  double scale(Index row) const;
  /// +1 above a domain wall, −1 below it, and 0 on it.
  double bias(Index row, Index orbital) const;

  model::LatticeModel model_;
  model::Cut cut_;
  Variation variation_;
  bool hermitian_;
  model::SpectralBounds bounds_;
  Index half_width_;
  model::Extent extent_;
  std::vector<double> offsets_;
};

}  // namespace gyrowave::strip

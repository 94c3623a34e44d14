// A strip of the lattice: infinite along a₁, and cut off across it.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/modes/section.hpp"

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

/// The unknowns of a row are the orbitals of a cell.
class Geometry final : public Section {
 public:
  Geometry(model::LatticeModel model, Index half_width, model::Cut cut, Variation variation = {});

  const model::LatticeModel& model() const { return model_; }
  /// The same strip with another width.
  Geometry widened(Index half_width) const;
  Index half_width() const { return half_width_; }
  bool is_kept(Index row, Index orbital) const { return extent_.kept[orbital].contains(row); }

  enum class Form { kPlain, kAdjoint, kDerivative };
  /// N(kx) of docs/conventions.md (6), its adjoint, or dN/dkx. It refers to the geometry.
  BandOperator matrix(double kx, Form form = Form::kPlain) const;

  Interval span() const override;
  bool has_domain_wall() const override { return variation_.domain_wall; }
  Eigenproblem problem(const parallel::Communicator& comm, double kx) const override;
  Index most_ranks() const override;
  double bytes() const override;
  std::optional<double> expected_modes(double kx, Interval window) const override;
  Vector slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const override;
  std::optional<BandOperator> derivative(double kx) const override;
  std::optional<BandOperator> adjoint(double kx) const override;
  Balance balance(double kx, std::optional<Interval> window) const override;

 private:
  double factor(Index row) const;
  /// +1 above a domain wall, −1 below it, and 0 on it.
  double bias(Index row, Index orbital) const;

  model::LatticeModel model_;
  model::Cut cut_;
  Variation variation_;
  Index half_width_;
  model::Extent extent_;
  bool nearly_hermitian_ = false;
};

}  // namespace gyrowave::strip

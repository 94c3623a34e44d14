// A strip of a lattice model: infinite along a₁, and ending at a bottom and a top wall.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// How the rows of a strip differ from each other. Each row's frequencies are multiplied by a
/// factor s = (1 + ξ)(1 + grading × row / half_width). This is applied as N → s N s, which keeps a
/// stable model stable.
struct Variation {
  double disorder = 0;  ///< ξ is random and uniform within ± this
  Index seed = 0;
  double grading = 0;
  bool domain_wall = false;  ///< whether the rows below row 0 have the opposite bias

  bool is_scaled() const { return disorder != 0 || grading != 0; }
};

/// The strip with the rods of the rows −half_width..half_width. The unknowns of a row are the
/// orbitals of one cell.
class Geometry final : public Section {
 public:
  Geometry(model::LatticeModel model, Index half_width, model::Cut cut, Variation variation = {});

  const model::LatticeModel& model() const { return model_; }
  /// The same strip with another width.
  Geometry widened(Index half_width) const;
  Index half_width() const { return half_width_; }
  /// Whether an orbital lies between the walls. The others are held at zero.
  bool is_kept(Index row, Index orbital) const { return extent_.kept[orbital].contains(row); }

  enum class Form { kPlain, kAdjoint, kDerivative };
  /// N(kx) of docs/conventions.md (6), its adjoint, or dN/dkx. The result keeps a reference to this
  /// Geometry.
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
  /// The factor s of Variation.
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

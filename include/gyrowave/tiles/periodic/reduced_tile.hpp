// A tile as two small matrices that hold for a whole band of frequencies. Eigenproblems need that
// form.
#pragma once

#include <optional>

#include "gyrowave/tiles/elements/condensed.hpp"

namespace gyrowave::tiles {

/// The tile's weak form is `stiffness` − ω² `mass`. Its unknowns are those of TileUnknowns, and
/// then the amplitudes of a few functions that vanish on the outline. Those span how the field
/// inside changes across the band, for a fixed field on the outline.
///
/// The two matrices leave out the rods' loss. With a dispersive ferrite they give the weak form
/// times ω₀/ω, where ω₀ is in the middle of the band. That has the same modes, and its `mass` is
/// the whole stored energy, which is positive.
class ReducedTile {
 public:
  /// `band` is a range of ω², and `error` how far the reduction may move an eigenvalue in it.
  /// Throws Error if that is not reached.
  ReducedTile(Kind kind, mesh::Mesh mesh, const Palette& palette, Index degree, Interval band,
              double error);
  ReducedTile(const ReducedTile&) = delete;
  ReducedTile& operator=(const ReducedTile&) = delete;

  const Matrix& stiffness() const { return stiffness_; }
  const Matrix& mass() const { return mass_; }
  const TileUnknowns& on_outline() const { return ends_[0]->unknowns(); }
  /// The resonances of the tile between metal edges that lie below the band and are left out.
  Index left_out() const { return left_out_; }
  /// No eigenvalue of the two matrices is lower. With dispersion, or where μ² < κ², some are
  /// negative.
  double lowest_level() const { return lowest_level_; }
  /// What the rods' loss adds to the form at this ω², to first order; empty if they have none.
  Matrix loss_at(double omega_squared) const;
  /// E at these points: a row for each, and a column for each unknown.
  Matrix fields_at(const std::vector<Vec2>& points) const;

 private:
  /// Sets the matrices from the tile's solutions at so many frequencies. Functions whose squared
  /// norm is below `negligible` are dropped.
  void interpolate(Elements& elements, Index count, double negligible);
  void drop_spurious_levels();
  /// Whether they agree with the whole mesh at both ends of the band, where the error is largest.
  /// It sets `left_out_`.
  bool is_within(double error);
  void sample_loss(Elements& elements, const Palette& lossy);
  /// The factor on the weak form.
  Complex scale_at(Complex omega_squared) const;

  Kind kind_;
  mesh::Mesh mesh_;
  Palette palette_;  // without loss
  Interval band_;
  std::array<Medium, 2> media_;  // at the ends of the band
  std::array<std::optional<Condensed>, 2> ends_;
  RealVector weights_;  // about how large each unknown on the outline is in a smooth field
  Matrix stiffness_;
  Matrix mass_;
  Matrix functions_;  // the values of the mesh's unknowns, a column for each of the tile's
  Index left_out_ = 0;
  double lowest_level_ = 0;
  std::vector<Matrix> losses_;  // at Chebyshev points of the band
};

}  // namespace gyrowave::tiles

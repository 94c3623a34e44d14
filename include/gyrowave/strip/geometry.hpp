// A strip of the lattice: infinite along a₁, and cut off across it.
#pragma once

#include "gyrowave/model/bulk.hpp"
#include "gyrowave/model/wall.hpp"
#include "gyrowave/strip/band_matrix.hpp"

namespace gyrowave::strip {

/// The unknowns are the orbitals between the walls, row after row.
class Geometry {
 public:
  Geometry(model::LatticeModel model, Index half_width, model::Cut cut);

  const model::LatticeModel& model() const { return model_; }
  bool hermitian() const { return hermitian_; }
  const model::SpectralBounds& bulk_bounds() const { return bulk_bounds_; }
  parallel::Range rows() const { return extent_.cells; }
  Index size() const { return std::ssize(heights_); }
  /// How far across the strip each unknown lies, from −1 (bottom) to 1 (top).
  const RealVector& heights() const { return heights_; }

  /// N(kx), docs/conventions.md (6).
  BandMatrix matrix(double kx) const { return assemble(kx, false); }
  /// dN/dkx.
  BandMatrix derivative(double kx) const { return assemble(kx, true); }
  /// A vector as an array with a row an orbital and a column a row; zero where an orbital is cut.
  Matrix profile(const Vector& vector) const;

 private:
  BandMatrix assemble(double kx, bool derivative) const;
  /// The unknown of an orbital in a row, or −1.
  Index unknown(Index row, Index orbital) const;

  model::LatticeModel model_;
  bool hermitian_;
  model::SpectralBounds bulk_bounds_;
  model::Extent extent_;
  std::vector<Index> unknowns_;
  RealVector heights_;
};

}  // namespace gyrowave::strip

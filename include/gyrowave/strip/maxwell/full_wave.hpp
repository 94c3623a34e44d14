// Maxwell's equation, docs/conventions.md (1), on a strip of a crystal between metal walls.
#pragma once

#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/strip/maxwell/lobatto.hpp"
#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// Fourier series along the strip, and spectral elements across it. Gauss-Lobatto quadrature makes
/// the mass matrix block diagonal, and the unknowns are scaled by its root. Every row has the same
/// number of elements; those of the first and the last row stretch to the walls.
class FullWave final : public Section {
 public:
  /// A profile holds E at this many points each way in a row, with those along a₁ running fastest.
  static constexpr Index kSamples = 24;

  /// The strip has the rods of the rows −half_width..half_width, and walls `metal` beyond the last
  /// ones. The resolution is the largest wave number along the strip, in 2π/a.
  FullWave(const crystal::Crystal& crystal, Index half_width, double metal, double resolution);
  static double default_resolution(const crystal::Crystal& crystal);
  /// About what bytes() will be.
  static double bytes_for(const Lattice& lattice, Index half_width, double resolution);

  /// Where the samples lie across the strip, in fractions of a₂; a column a row. Along it they lie
  /// at i/kSamples − ½.
  RealMatrix sample_heights() const;

  Interval span() const override {
    return {static_cast<double>(rows_.begin) - 0.5, static_cast<double>(rows_.end) - 0.5};
  }
  Eigenproblem problem(const parallel::Communicator& comm, double kx) const override;
  double bytes() const override { return bytes_; }
  Vector slopes(double kx, const Partition& partition, const GeneralEigen& pairs) const override;
  Index profile_size() const override { return kSamples * kSamples; }
  Matrix profile(double kx, Index first_row, const Matrix& unknowns) const override;

 private:
  /// The medium along the strip at one height, between the harmonics.
  struct Line {
    Matrix along;  // the tensor's entries for ∂₁∂₁, ∂₁∂₂ and ∂₂∂₂
    Matrix mixed;
    Matrix across;
    Matrix unscale;  // the inverse root of its block of the mass matrix
  };
  struct Element {
    double height = 0;
    std::vector<Line> lines;
    std::array<Matrix, 3> terms;  // of its matrix, which is quadratic in kx
  };

  Interval extent_of(Index row) const;
  Element make_element(const crystal::Crystal& crystal, Index index, double edge) const;
  /// The element's matrix, or with `derivative` its derivative with respect to kx.
  Matrix element_matrix(const Element& element, double kx, bool derivative) const;
  std::shared_ptr<const Structured> chain(double kx, bool derivative) const;
  RealVector wave_numbers(double kx) const;

  Lobatto lobatto_;
  Index harmonics_;
  Index elements_per_row_;
  Interval walls_;  // in fractions of a₂
  double middle_;   // of the rods of row 0
  double bytes_;
  std::vector<Element> distinct_;
  std::vector<Index> kinds_;
};

/// Collective: an estimate of the error of the frequencies in the window, from a finer resolution
/// on a narrow strip.
double full_wave_error(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                       double metal, double resolution, double kx, Interval window);

}  // namespace gyrowave::strip

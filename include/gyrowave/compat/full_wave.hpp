// The full-wave strip of release 0.1, between metal walls. It smooths the surfaces of cylinders,
// and is good to about three digits. New programs use strip/stage.hpp.
#pragma once

#include "gyrowave/compat/lobatto.hpp"
#include "gyrowave/crystal/crystal.hpp"
#include "gyrowave/strip/modes/section.hpp"

namespace gyrowave::strip {

/// The field is expanded in a Fourier series along the strip, and in spectral elements across it.
/// Gauss-Lobatto quadrature makes the mass matrix block diagonal. The unknowns are scaled by its
/// square root, which leaves an ordinary Hermitian eigenproblem. Every row has the same number of
/// elements; those of the first and the last row are stretched to reach the walls.
class FullWave final : public Section {
 public:
  /// A profile holds E on a grid of kSamples × kSamples points in each row. The index along a₁ runs
  /// fastest.
  static constexpr Index kSamples = 24;

  /// The strip has the rods of the rows −half_width..half_width. The walls lie the distance
  /// `metal`, in a, beyond the outermost rods. The resolution is the largest wave number along the
  /// strip, in 2π/a.
  FullWave(const crystal::Crystal& crystal, Index half_width, double metal, double resolution);
  static double default_resolution(const crystal::Crystal& crystal);
  /// What bytes() returns for such a strip, without building it.
  static double bytes_for(const Lattice& lattice, Index half_width, double resolution);

  /// The positions of a profile's samples across the strip, in units of a₂, with a column for each
  /// row. Along the strip they lie at i/kSamples − ½, in units of a₁.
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
  /// The medium on the line along the strip through one node of an element. Each matrix acts on the
  /// Fourier coefficients of the field.
  struct Line {
    Matrix along;  // the material tensor's entries for ∂₁∂₁, ∂₁∂₂ and ∂₂∂₂
    Matrix mixed;
    Matrix across;
    Matrix unscale;  // the inverse square root of the line's block of the mass matrix
  };
  struct Element {
    double height = 0;  // in units of a₂
    std::vector<Line> lines;
    std::array<Matrix, 3> terms;  // the element's matrix is terms[0] + kx terms[1] + kx² terms[2]
  };

  /// Where a row begins and ends across the strip, in units of a₂.
  Interval extent_of(Index row) const;
  /// Fills distinct_ and kinds_. The surfaces of cylinders are smoothed over the width `edge`.
  void make_elements(const crystal::Crystal& crystal, double rods_width, double edge);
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
  std::vector<Index> kinds_;  // of each element, an index into distinct_
};

/// Collective: an estimate of the discretisation error of the frequencies in the window. It solves
/// a strip of three rows at this resolution and at a finer one, and compares the two.
double full_wave_error(const parallel::Communicator& comm, const crystal::Crystal& crystal,
                       double metal, double resolution, double kx, Interval window);

}  // namespace gyrowave::strip

// One kind of tile as a few small matrices, which hold for a window of frequencies.
#pragma once

#include "gyrowave/tiles/responses.hpp"
#include "gyrowave/transient/poles.hpp"

namespace gyrowave::transient {

/// The weak form is T(ω) = T₀ + ω T₁ − ω² M + Σ Rₗ/(ω − poleₗ), between the tile's functions. The
/// state of a tile has their coefficients in E, in ω̂E, and in (ω̂ − poleₗ)⁻¹E for each pole, one
/// after another.
struct TileModel {
  struct Request {
    Interval window;
    double loss = 0;  ///< γ
    double tolerance = 0;
    Index degree = 0;
    std::vector<tiles::Reading> readings = {};
    std::vector<Vec2> pixels = {};  ///< where only E is wanted
    bool fits_fields = false;       ///< whether `fitted` will be called
  };

  /// Throws Error if the tile has too many resonances in the window.
  TileModel(const tiles::Kind& kind, const mesh::Mesh& mesh, const tiles::Palette& palette,
            const FerritePoles& ferrites, const Request& request);

  Index size() const { return unknowns.of_field(); }
  Matrix form_at(Complex omega) const;
  /// The solution y of (ω̂ − shift) y = x has T(shift) y_E = this matrix times x.
  Matrix load_at(Complex shift) const;
  /// The coefficients of a field, which is given at points of the tile.
  Vector fitted(const std::function<Complex(const Vec2&)>& field) const;

  tiles::TileUnknowns
      unknowns;  ///< its `interior` ones are the inner functions, and it has no ports
  std::vector<Complex> poles;
  Matrix constant;  ///< T₀
  Matrix damping;   ///< T₁
  Matrix mass;
  std::vector<Matrix> residues;

  /// The energy is x† energy x, and ∫ε|E|² is E† norm E. They are empty beyond an open side.
  Matrix energy;
  Matrix norm;
  std::array<Matrix, 2> moments;  ///< `norm` with the weights x and y

  Matrix at_ports;   ///< E from its coefficients, a row for each
  Matrix at_pixels;  ///< likewise
  /// From the state to two values for each reading: E, and the force of evolve::LineSignals.
  Matrix readings;

 private:
  void set_totals(const std::function<Matrix(const tiles::Elements::CoefficientsAt&)>& form,
                  const tiles::Kind& kind, const FerritePoles& ferrites);
  void prepare_fit(const tiles::Elements& elements, const Matrix& values,
                   const FerritePoles& ferrites);

  std::vector<Vec2> fit_points_;
  Matrix fit_;  // from the field at those to the coefficients
};

}  // namespace gyrowave::transient

// What a rod is made of, with its loss and its dispersion.
#pragma once

#include <optional>

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::device {

/// The relative permittivity, and the entries μ and κ of the permeability, at one frequency. Fields
/// go as exp(iωt), so loss makes their imaginary parts negative.
struct Constants {
  Complex epsilon = 1;
  Complex mu = 1;
  Complex kappa = 0;

  /// The coefficients of docs/conventions.md (1).
  Complex nu() const { return mu / (mu * mu - kappa * kappa); }
  Complex eta() const { return -kappa / (mu * mu - kappa * kappa); }
  /// The modulus of the refractive index.
  double index() const { return std::sqrt(std::abs(epsilon / nu())); }
};

using crystal::Ferrite;

struct Substance {
  double epsilon = 1;
  double mu = 1;  ///< these two are not used for a ferrite
  double kappa = 0;
  double loss_tangent = 0;
  std::optional<Ferrite> ferrite = {};
  double gyration = 0;  ///< is to ε what κ is to μ; only `for_te` uses it
  /// Whether it comes from `for_te`. Then `mu` stands for ε, and has the loss tangent.
  bool swapped = false;

  /// The substance in which E obeys the equation that H obeys in this one; see
  /// crystal::te_material.
  Substance for_te(double background) const;
  /// A complex frequency continues the constants analytically.
  Constants at(Complex frequency) const;
  bool is_dispersive() const { return ferrite && ferrite->is_dispersive(); }
  Substance without_loss() const;
  bool is_magnetic() const { return ferrite || mu != 1 || kappa != 0; }

  auto operator<=>(const Substance&) const = default;
};

}  // namespace gyrowave::device

// The physical crystal, apart from any discretisation.
#pragma once

#include "gyrowave/core/lattice.hpp"

namespace gyrowave::crystal {

/// Relative permittivity, and the entries μ and κ of the gyrotropic permeability.
struct Material {
  double epsilon = 1;
  double mu = 1;
  double kappa = 0;

  /// μ̃ = (μ² − κ²)/μ.
  double mu_tilde() const { return (mu * mu - kappa * kappa) / mu; }
  /// η = −κ/(μ² − κ²).
  double eta() const { return -kappa / (mu * mu - kappa * kappa); }
  bool operator==(const Material&) const = default;
};

/// A rod with the profile l(r) = 2^−(r/radius)⁶.
struct Rod {
  Vec2 centre = Vec2::Zero();
  double radius = 0;  ///< the half width at half maximum
  Material material;
};

/// Rods in air. Each adds l(r) times its difference from air to ε, μ and κ.
struct Crystal {
  Lattice lattice;
  std::vector<Rod> rods;

  std::vector<Vec2> rod_centres() const;
  Material at(const Vec2& r) const;
  /// The material at the fractions (i/columns, j/rows) of the cell, with i running fastest.
  /// Throws InputError where overlapping rods add up to an impossible material.
  std::vector<Material> sample(Index columns, Index rows) const;
};

/// The three problems of the paper's Fig. 2.
enum class Medium { kMagnetized, kReference, kUnmagnetized };

/// The coefficients of −∇·(ν∇E) − i(ẑ×∇η)·∇E = ω² weight E, docs/conventions.md (1).
struct Coefficients {
  double nu = 1;
  double eta = 0;
  double weight = 1;
};

Coefficients coefficients(const Material& material, Medium medium);

}  // namespace gyrowave::crystal

// The physical crystal, apart from any discretisation.
#pragma once

#include <vector>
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

/// Polder's μ and κ of a saturated ferrite without loss. A negative bias points along −z.
Material ferrite(double epsilon, double bias_oersted, double saturation_gauss, double gigahertz);

enum class Profile {
  kSuperGaussian,  ///< l(r) = 2^−(r/radius)⁶
  kCylinder,
};

struct Rod {
  Vec2 centre = Vec2::Zero();
  double radius = 0;  ///< for a super-Gaussian, the half width at half maximum
  Material material;
  Profile profile = Profile::kSuperGaussian;
};

/// Each super-Gaussian rod adds l(r) times its difference from the background to ε, μ and κ. Each
/// cylinder then replaces whatever lies within it, in the order of the rods.
struct Crystal {
  Lattice lattice;
  std::vector<Rod> rods;
  double background = 1;  ///< its ε

  std::vector<Vec2> rod_centres() const;
  bool has_cylinders() const;
  /// The images of the rods that come within `radius` of `centre`, in the order of the rods.
  std::vector<Rod> images_near(const Vec2& centre, double radius) const;
  /// The background with the super-Gaussians among these rods. Throws InputError where they add
  /// up to an impossible material.
  Material smooth_part(const std::vector<Rod>& images, const Vec2& r) const;

  Material at(const Vec2& r) const;
  /// The material at the fractions (i/columns, j/rows) of the cell, with i running fastest. The
  /// cylinders' edges are blurred over the distance `edge`.
  std::vector<Material> sample(Index columns, Index rows, double edge = 0) const;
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

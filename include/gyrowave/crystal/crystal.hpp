// The physical crystal, apart from any discretisation.
#pragma once

#include <array>
#include <optional>
#include <utility>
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

/// The electron's gyromagnetic ratio over 2π.
inline constexpr double kGigahertzPerOersted = 2.8e-3;

/// Polder's μ and κ for a bias along +z. An imaginary part of the bias, half the linewidth, is
/// loss.
template <class Number>
std::pair<Number, Number> polder(Number bias_oersted, double saturation_gauss, Number gigahertz) {
  const Number larmor = kGigahertzPerOersted * bias_oersted;
  const Number strength =
      kGigahertzPerOersted * saturation_gauss / (larmor * larmor - gigahertz * gigahertz);
  return {1.0 + larmor * strength, gigahertz * strength};
}

/// A saturated ferrite without loss, by Polder's formulas μ = 1 + f₀fₘ/(f₀² − f²) and
/// κ = f fₘ/(f₀² − f²). Here f₀ and fₘ are the bias and the saturation magnetisation times
/// 2.8 MHz/Oe. A negative bias points along −z, and reverses κ.
Material ferrite(double epsilon, double bias_oersted, double saturation_gauss, double gigahertz);

/// A saturated ferrite, by Polder's formula.
struct Ferrite {
  double bias_oe = 0;  ///< negative along −z
  double saturation_gauss = 0;
  double linewidth_oe = 0;
  /// If given, μ and κ are taken at this frequency whatever that of the wave.
  std::optional<double> frozen_ghz = {};
  double ghz_per_unit = 0;  ///< c/a, which turns a frequency ωa/2πc into GHz

  bool is_dispersive() const { return !frozen_ghz; }
  auto operator<=>(const Ferrite&) const = default;
};

/// The material in which E obeys the equation that H obeys in a rod with these constants, in the
/// same background; see docs/conventions.md (12). `gyration` is to ε what κ is to μ.
Material te_material(double epsilon, double mu, double gyration, double background);

/// How a rod's material varies with the distance r from its centre.
enum class Profile {
  kSuperGaussian,  ///< l(r) = 2^−(r/radius)⁶
  kCylinder,       ///< uniform, with a sharp edge: a circle, an ellipse or a polygon
};

/// An infinite rod along z. Its centre is Cartesian, and lengths are in lattice constants.
struct Rod {
  Vec2 centre = Vec2::Zero();
  /// For a super-Gaussian, the half width at half maximum. For an ellipse or a polygon, the largest
  /// distance of its outline from the centre.
  double radius = 0;
  Material material;
  Profile profile = Profile::kSuperGaussian;
  // A cylinder is round unless it has `radii` or `corners`.
  Vec2 radii = Vec2::Zero();       ///< the semi-axes of an ellipse
  double angle = 0;                ///< of the ellipse's first axis to the x axis, in radians
  std::vector<Vec2> corners = {};  ///< of a polygon, from the centre, in either sense
  /// If it is dispersive, `material` has only its ε; see dispersion.hpp.
  std::optional<Ferrite> ferrite = {};
  double loss_tangent = 0;  ///< only full-wave strips use it

  bool is_dispersive() const { return ferrite && ferrite->is_dispersive(); }
  /// Whether it is of the same material as `other` at every frequency; with `reversed`, once its
  /// own bias is reversed.
  bool has_material_of(const Rod& other, bool reversed = false) const;
  bool is_polygon() const { return !corners.empty(); }
  bool is_round() const { return !is_polygon() && radii.isZero(0); }
  /// The distance of r from the outline, positive inside. For an ellipse it is exact only near the
  /// outline.
  double depth(const Vec2& r) const;
  /// The size that a discretisation must resolve: the radius, an ellipse's shorter semi-axis, or a
  /// polygon's 2 × area/perimeter, which for a regular one is the radius of the inscribed circle.
  double half_width() const;
  /// Whether this rotation or mirror, about the centre, gives it the profile and the outline of
  /// `other`. Corners may be off by `tolerance` in lattice constants, and an ellipse's angle by as
  /// much in radians.
  bool has_shape_of(const Rod& other, const Mat2& matrix, double tolerance) const;
};

/// A lattice of rods in a dielectric background. Each super-Gaussian rod adds l(r) times its
/// difference from the background to ε, μ and κ. Each cylinder then replaces whatever lies within
/// it, so where cylinders overlap, the later one in `rods` counts.
struct Crystal {
  Lattice lattice;
  std::vector<Rod> rods;
  double background = 1;  ///< ε between the rods
  /// Whether H lies along the rods, and not E. The rods then hold the materials of `te_material`,
  /// with which H obeys the equation of E, so that no solver need tell the two apart.
  bool te = false;

  /// One of this crystal's materials as the user gave it, by the names of the keys: epsilon, mu,
  /// and kappa or, for TE, gyration.
  std::array<std::pair<const char*, double>, 3> as_given(const Material& material) const;

  std::vector<Vec2> rod_centres() const;
  bool has_cylinders() const;
  bool is_dispersive() const;
  /// The periodic images of the rods that come within `radius` of `centre`, in the order of `rods`.
  std::vector<Rod> images_near(const Vec2& centre, double radius) const;
  /// The material at r from the background and the super-Gaussian rods among `images`; cylinders
  /// are ignored. Throws InputError if overlapping rods add up to ε ≤ 0 or μ ≤ |κ|.
  Material smooth_part(const std::vector<Rod>& images, const Vec2& r) const;

  /// The material at the Cartesian position r.
  Material at(const Vec2& r) const;
  /// The material at the fractions (i/columns, j/rows) of the cell, with i running fastest. The
  /// cylinders' edges are blurred over the distance `edge`.
  std::vector<Material> sample(Index columns, Index rows, double edge = 0) const;
};

/// The three problems of the paper's Fig. 2.
enum class Medium {
  kMagnetized,    ///< the crystal as it is
  kReference,     ///< −∇²E = ω² ε μ̃ E, whose Wannier functions the paper's model uses
  kUnmagnetized,  ///< −∇²E = ω² ε E, as if μ = 1 and κ = 0
};

/// The coefficients of −∇·(ν∇E) − i(ẑ×∇η)·∇E = ω² weight E, docs/conventions.md (1).
struct Coefficients {
  double nu = 1;
  double eta = 0;
  double weight = 1;
};

Coefficients coefficients(const Material& material, Medium medium);
/// The same for a material of this crystal. For TE, the unmagnetized medium only lacks the
/// gyration.
Coefficients coefficients(const Crystal& crystal, const Material& material, Medium medium);

}  // namespace gyrowave::crystal

// The coefficients of Maxwell's equation in a device, at one frequency.
#pragma once

#include "gyrowave/tiles/kind.hpp"

namespace gyrowave::tiles {

/// The substances of a device's rods, each once.
struct Palette {
  explicit Palette(const device::Device& device);

  std::vector<device::Substance> substances;
  std::vector<int> of_rod;
  double background;  ///< its ε
  device::Absorber absorber;
  bool has_smooth_rods = false;
  bool te = false;            ///< see Device::te
  bool is_reference = false;  ///< whether the equation is that of crystal::Medium::kReference

  bool is_dispersive() const {
    return std::ranges::any_of(substances, &device::Substance::is_dispersive);
  }
  Palette without_loss() const;
  /// What a mesh for these frequencies must resolve.
  Resolution resolution(const std::vector<double>& frequencies, double tolerance) const;
};

/// Those of the weak form ∫ ν ∇v̄·∇u + iη (∂ₓv̄ ∂ᵧu − ∂ᵧv̄ ∂ₓu) − mass v̄u.
struct Coefficients {
  Complex nu;
  Complex eta;
  Complex mass;    ///< (ω² − iωγ) ε
  Complex weight;  ///< ε

  /// From ∇E to ν∇E − iη ẑ×∇E.
  Eigen::Matrix2cd tensor() const { return Eigen::Matrix2cd{{nu, kI * eta}, {-kI * eta, nu}}; }
};

class Medium {
 public:
  /// It refers to the palette. `loss` is γ.
  Medium(const Palette& palette, double frequency, double loss)
      : Medium(palette, frequency, loss, frequency) {}
  /// The same, with the ferrites' μ and κ taken at another frequency than the wave's.
  Medium(const Palette& palette, double frequency, double loss, double frequency_of_ferrites);
  /// The medium at a complex ω², whose real part is positive unless it is zero.
  Medium(const Palette& palette, Complex omega_squared);

  const Palette& palette() const { return palette_; }
  double omega() const { return omega_; }
  Complex mass_per_weight() const { return omega_ * Complex(omega_, -loss_); }
  /// At a point of a tile, in this body of its mesh, without the loss of the absorbing sides.
  Coefficients at(const Kind& kind, int body, const Vec2& r) const;
  /// The γ that the absorbing sides add there.
  double absorption(const Kind& kind, const Vec2& r) const;
  /// Whether the coefficients are the same all over a triangle in that body.
  static bool is_uniform(const Kind& kind, int body, const mesh::TriangleMap& triangle);

 private:
  device::Constants constants_at(const Kind& kind, int body, const Vec2& r) const;

  const Palette& palette_;
  double omega_;
  double loss_;
  std::vector<device::Constants> constants_;
};

}  // namespace gyrowave::tiles

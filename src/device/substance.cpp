#include "gyrowave/device/substance.hpp"

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::device {

Substance Substance::for_te(double background) const {
  const crystal::Material material = crystal::te_material(epsilon, mu, gyration, background);
  return {material.epsilon, material.mu, material.kappa, loss_tangent, {}, 0, true};
}

Substance Substance::without_loss() const {
  Substance ideal = *this;
  ideal.loss_tangent = 0;
  if (ideal.ferrite) ideal.ferrite->linewidth_oe = 0;
  return ideal;
}

Constants Substance::at(Complex frequency) const {
  if (swapped) return {epsilon, mu * Complex(1, -loss_tangent), kappa};
  const Complex permittivity = epsilon * Complex(1, -loss_tangent);
  if (!ferrite) return {permittivity, mu, kappa};
  const Complex bias(std::abs(ferrite->bias_oe), ferrite->linewidth_oe / 2);
  const Complex gigahertz =
      ferrite->frozen_ghz ? *ferrite->frozen_ghz : frequency * ferrite->ghz_per_unit;
  // At the resonance without loss μ and κ are infinite, though ν and η are not. This much of a step
  // aside keeps eight digits of those.
  constexpr double kAside = 1e-8;
  const double larmor = crystal::kGigahertzPerOersted * bias.real();
  const bool resonant = bias.imag() == 0 && std::abs(gigahertz - larmor) < kAside * larmor;
  const auto [diagonal, gyrotropic] = crystal::polder(
      bias, ferrite->saturation_gauss, resonant ? Complex((1 + kAside) * larmor) : gigahertz);
  return {permittivity, diagonal, ferrite->bias_oe < 0 ? -gyrotropic : gyrotropic};
}

}  // namespace gyrowave::device

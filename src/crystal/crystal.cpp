#include "gyrowave/crystal/crystal.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::crystal {
namespace {

/// Beyond this many radii a super-Gaussian profile is below 1e-19.
constexpr double kProfileExtent = 2;
/// A blurred cylinder is cut off this many blur widths outside its edge, where erfc is about 2e-17.
constexpr double kBlurExtent = 6;

Material material_at(const Crystal& crystal, const std::vector<Rod>& images, const Vec2& r,
                     double edge) {
  Material m = crystal.smooth_part(images, r);
  for (const Rod& rod : images) {
    const double depth = rod.radius - (r - rod.centre).norm();
    if (rod.profile != Profile::kCylinder || depth < -kBlurExtent * edge) continue;
    const double share = edge > 0 ? std::erfc(-depth / edge) / 2 : 1;
    m = {std::lerp(m.epsilon, rod.material.epsilon, share), std::lerp(m.mu, rod.material.mu, share),
         std::lerp(m.kappa, rod.material.kappa, share)};
  }
  return m;
}

}  // namespace

Material ferrite(double epsilon, double bias_oersted, double saturation_gauss, double gigahertz) {
  const auto [mu, kappa] = polder(std::abs(bias_oersted), saturation_gauss, gigahertz);
  return {epsilon, mu, std::signbit(bias_oersted) ? -kappa : kappa};
}

std::vector<Vec2> Crystal::rod_centres() const {
  std::vector<Vec2> centres;
  centres.reserve(rods.size());
  for (const Rod& rod : rods) centres.push_back(rod.centre);
  return centres;
}

bool Crystal::has_cylinders() const {
  return std::ranges::count(rods, Profile::kCylinder, &Rod::profile) > 0;
}

std::vector<Rod> Crystal::images_near(const Vec2& centre, double radius) const {
  std::vector<Rod> images;
  for (const Rod& rod : rods) {
    for (const Cell cell :
         lattice.cells_near(centre - rod.centre, radius + kProfileExtent * rod.radius)) {
      images.emplace_back(rod).centre += lattice.position(cell);
    }
  }
  return images;
}

Material Crystal::smooth_part(const std::vector<Rod>& images, const Vec2& r) const {
  Material m{background};
  for (const Rod& rod : images) {
    const double s = (r - rod.centre).squaredNorm() / (rod.radius * rod.radius);
    if (rod.profile != Profile::kSuperGaussian || s > kProfileExtent * kProfileExtent) continue;
    const double l = std::exp2(-s * s * s);
    m = {m.epsilon + (rod.material.epsilon - background) * l, m.mu + (rod.material.mu - 1) * l,
         m.kappa + rod.material.kappa * l};
  }
  if (m.epsilon <= 0 || m.mu <= std::abs(m.kappa)) {
    throw InputError("crystal.rod",
                     fmt::format("overlapping rods add up to ε = {:.3g}, μ = {:.3g}, κ = {:.3g} at "
                                 "({:.3f}, {:.3f}); waves need ε > 0 and μ > |κ|",
                                 m.epsilon, m.mu, m.kappa, r[0], r[1]));
  }
  return m;
}

Material Crystal::at(const Vec2& r) const { return material_at(*this, images_near(r, 0), r, 0); }

std::vector<Material> Crystal::sample(Index columns, Index rows, double edge) const {
  const std::vector<Rod> images =
      images_near(lattice.position(Vec2(0.5, 0.5)),
                  lattice.vectors().colwise().norm().sum() / 2 + kBlurExtent * edge);
  std::vector<Material> samples;
  samples.reserve(columns * rows);
  for (Index j = 0; j < rows; ++j) {
    for (Index i = 0; i < columns; ++i)
      samples.push_back(material_at(
          *this, images,
          lattice.position(Vec2(Cell{i, j}.vec().cwiseQuotient(Cell{columns, rows}.vec()))), edge));
  }
  return samples;
}

Coefficients coefficients(const Material& material, Medium medium) {
  if (medium == Medium::kUnmagnetized) return {1, 0, material.epsilon};
  if (medium == Medium::kReference) return {1, 0, material.epsilon * material.mu_tilde()};
  return {1 / material.mu_tilde(), material.eta(), material.epsilon};
}

}  // namespace gyrowave::crystal

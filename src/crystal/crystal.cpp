#include "gyrowave/crystal/crystal.hpp"

#include <fmt/core.h>

#include "gyrowave/core/error.hpp"

namespace gyrowave::crystal {
namespace {

/// Beyond this many radii the profile is below 1e-19.
constexpr double kProfileExtent = 2;

/// Every periodic image of a rod that reaches within `radius` of `centre`.
std::vector<Rod> images_near(const Crystal& crystal, const Vec2& centre, double radius) {
  std::vector<Rod> images;
  for (const Rod& rod : crystal.rods) {
    const double range = radius + kProfileExtent * rod.radius;
    for (const Cell cell : crystal.lattice.cells_near(centre - rod.centre, range)) {
      images.push_back({rod.centre + crystal.lattice.position(cell), rod.radius, rod.material});
    }
  }
  return images;
}

Material superpose(const std::vector<Rod>& rods, const Vec2& r) {
  Material sum;
  for (const Rod& rod : rods) {
    const double s = (r - rod.centre).squaredNorm() / (rod.radius * rod.radius);
    if (s > kProfileExtent * kProfileExtent) continue;
    const double l = std::exp2(-s * s * s);
    sum.epsilon += (rod.material.epsilon - 1) * l;
    sum.mu += (rod.material.mu - 1) * l;
    sum.kappa += rod.material.kappa * l;
  }
  return sum;
}

}  // namespace

std::vector<Vec2> Crystal::rod_centres() const {
  std::vector<Vec2> centres;
  centres.reserve(rods.size());
  for (const Rod& rod : rods) centres.push_back(rod.centre);
  return centres;
}

Material Crystal::at(const Vec2& r) const { return superpose(images_near(*this, r, 0), r); }

std::vector<Material> Crystal::sample(Index columns, Index rows) const {
  const std::vector<Rod> images = images_near(*this, lattice.position(Vec2(0.5, 0.5)),
                                              lattice.vectors().colwise().norm().sum() / 2);
  std::vector<Material> samples;
  samples.reserve(columns * rows);
  for (Index j = 0; j < rows; ++j) {
    for (Index i = 0; i < columns; ++i) {
      const Vec2 r =
          lattice.position(Vec2(Cell{i, j}.vec().cwiseQuotient(Cell{columns, rows}.vec())));
      const Material m = superpose(images, r);
      if (m.epsilon <= 0 || m.mu <= std::abs(m.kappa)) {
        throw InputError(
            "crystal.rod",
            fmt::format("overlapping rods add up to ε = {:.3g}, μ = {:.3g}, κ = {:.3g} "
                        "at ({:.3f}, {:.3f}); waves need ε > 0 and μ > |κ|",
                        m.epsilon, m.mu, m.kappa, r[0], r[1]));
      }
      samples.push_back(m);
    }
  }
  return samples;
}

Coefficients coefficients(const Material& material, Medium medium) {
  if (medium == Medium::kUnmagnetized) return {1, 0, material.epsilon};
  if (medium == Medium::kReference) return {1, 0, material.epsilon * material.mu_tilde()};
  return {1 / material.mu_tilde(), material.eta(), material.epsilon};
}

}  // namespace gyrowave::crystal

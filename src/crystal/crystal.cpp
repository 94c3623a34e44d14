#include "gyrowave/crystal/crystal.hpp"

#include <fmt/format.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/device/shape.hpp"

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
    if (rod.profile != Profile::kCylinder) continue;
    const double depth = rod.depth(r);
    if (depth < -kBlurExtent * edge) continue;
    const double share = edge > 0 ? std::erfc(-depth / edge) / 2 : 1;
    m = {std::lerp(m.epsilon, rod.material.epsilon, share), std::lerp(m.mu, rod.material.mu, share),
         std::lerp(m.kappa, rod.material.kappa, share)};
  }
  return m;
}

/// Whether `matrix` takes the corners `from` to the corners `to`, which may start anywhere and run
/// in either sense.
bool maps_corners(const Mat2& matrix, const std::vector<Vec2>& from, const std::vector<Vec2>& to,
                  double tolerance) {
  const std::size_t count = from.size();
  if (to.size() != count) return false;
  for (std::size_t start = 0; start < count; ++start) {
    for (const std::size_t step : {std::size_t{1}, count - 1}) {
      std::size_t i = 0;
      while (i < count && (matrix * from[i] - to[(start + i * step) % count]).norm() <= tolerance)
        ++i;
      if (i == count) return true;
    }
  }
  return false;
}

/// The direction of an ellipse's longer axis.
Vec2 major_axis(const Rod& rod) {
  return device::rotation(rod.angle).col(rod.radii[0] > rod.radii[1] ? 0 : 1);
}

}  // namespace

double Rod::depth(const Vec2& r) const {
  if (is_round()) return radius - (r - centre).norm();
  if (is_polygon()) return -device::distance_to_polygon(r - centre, corners);
  return -device::Shape{centre, radii, angle}.distance(r);
}

double Rod::half_width() const {
  if (is_round()) return radius;
  if (!is_polygon()) return radii.minCoeff();
  double perimeter = 0;
  for (std::size_t i = 0; i < corners.size(); ++i)
    perimeter += (corners[(i + 1) % corners.size()] - corners[i]).norm();
  return 2 * std::abs(device::signed_area(corners)) / perimeter;
}

bool Rod::has_shape_of(const Rod& other, const Mat2& matrix, double tolerance) const {
  if (profile != other.profile || is_round() != other.is_round()) return false;
  if (is_round()) return radius == other.radius;
  if (is_polygon() || other.is_polygon())
    return maps_corners(matrix, corners, other.corners, tolerance);
  return radii.minCoeff() == other.radii.minCoeff() && radii.maxCoeff() == other.radii.maxCoeff() &&
         std::abs(device::cross(matrix * major_axis(*this), major_axis(other))) <= tolerance;
}

bool Rod::has_material_of(const Rod& other, bool reversed) const {
  const double sign = reversed ? -1 : 1;
  if (other.material != Material{material.epsilon, material.mu, sign * material.kappa} ||
      is_dispersive() != other.is_dispersive())
    return false;
  if (!is_dispersive() || !ferrite || !other.ferrite) return true;
  return sign * ferrite->bias_oe == other.ferrite->bias_oe &&
         ferrite->saturation_gauss == other.ferrite->saturation_gauss;
}

Material te_material(double epsilon, double mu, double gyration, double background) {
  return {mu * background, epsilon / background, gyration / background};
}

std::array<std::pair<const char*, double>, 3> Crystal::as_given(const Material& material) const {
  if (!te) return {{{"epsilon", material.epsilon}, {"mu", material.mu}, {"kappa", material.kappa}}};
  return {{{"epsilon", material.mu * background},
           {"mu", material.epsilon / background},
           {"gyration", material.kappa * background}}};
}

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

bool Crystal::is_dispersive() const { return std::ranges::any_of(rods, &Rod::is_dispersive); }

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
    const auto [epsilon, mu, gyrotropy] = as_given(m);
    throw InputError(
        "crystal.rod",
        fmt::format("overlapping rods add up to ε = {:.3g}, μ = {:.3g}, {} = {:.3g} at "
                    "({:.3f}, {:.3f}); waves need {}",
                    epsilon.second, mu.second, te ? "gyration" : "κ", gyrotropy.second, r[0], r[1],
                    te ? "μ > 0 and ε > |gyration|" : "ε > 0 and μ > |κ|"));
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

Coefficients coefficients(const Crystal& crystal, const Material& material, Medium medium) {
  if (crystal.te && medium == Medium::kUnmagnetized)
    return coefficients({material.epsilon, material.mu, 0}, Medium::kMagnetized);
  return coefficients(material, medium);
}

}  // namespace gyrowave::crystal

#include "gyrowave/crystal/smoothing.hpp"

namespace gyrowave::crystal {

namespace {

using Tensor = Eigen::Matrix2cd;

Tensor tensor_of(const Coefficients& c) {
  return (Tensor() << c.nu, kI * c.eta, -kI * c.eta, c.nu).finished();
}

/// Swaps the roles of the first components of flux and gradient: sign 1 forwards, −1 back.
Tensor swept(const Tensor& t, double sign) {
  return (Tensor() << -1.0, sign * t(0, 1), sign * t(1, 0), t(0, 0) * t(1, 1) - t(1, 0) * t(0, 1))
             .finished() /
         t(0, 0);
}

/// A smooth step at s = 0. With `sharpening` 1 its kernel has no second moment, and it overshoots
/// by 3.5%.
double smooth_step(double s, double sharpening) {
  return std::erfc(-s / std::numbers::sqrt2) / 2 +
         sharpening * s * std::exp(-s * s / 2) / std::sqrt(8 * kPi);
}

}  // namespace

SmoothedCrystal::SmoothedCrystal(const Crystal& crystal, Medium medium, double wide, double narrow,
                                 std::vector<Rod> images)
    : crystal_(crystal),
      medium_(medium),
      wide_(wide),
      narrow_(narrow),
      images_(std::move(images)) {}

LocalMedium SmoothedCrystal::at(const Vec2& r) const {
  const Coefficients outside = coefficients(crystal_.smooth_part(images_, r), medium_);
  LocalMedium local{tensor_of(outside), outside.weight};
  for (const Rod& rod : images_) {
    const Vec2 from_centre = r - rod.centre;
    const double depth = rod.radius - from_centre.norm();
    if (rod.profile != Profile::kCylinder || depth < -kEdgeExtent * wide_) continue;
    const Coefficients inside = coefficients(rod.material, medium_);
    local.weight = std::lerp(local.weight, inside.weight, smooth_step(depth / narrow_, 1));
    if (depth > kEdgeExtent * wide_ || from_centre.norm() < 1e-12) local.tensor = tensor_of(inside);
    if (local.tensor == tensor_of(inside)) continue;

    const Vec2 n = from_centre.normalized();
    const Tensor frame = (Tensor() << n[0], -n[1], n[1], n[0]).finished();
    const Tensor before = swept(frame.transpose() * local.tensor * frame, 1);
    const Tensor after = swept(tensor_of(inside), 1);
    // The overshoot must leave the tensor positive, which limits it at a high contrast.
    const Eigen::Array2d ratios =
        after.diagonal().real().array() / before.diagonal().real().array();
    const double contrast = ratios.max(ratios.inverse()).maxCoeff();
    const double share = smooth_step(depth / wide_, std::min(1.0, 20 / contrast));
    local.tensor = frame * swept((1 - share) * before + share * after, -1) * frame.transpose();
  }
  return local;
}

}  // namespace gyrowave::crystal

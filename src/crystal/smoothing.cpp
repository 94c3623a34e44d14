#include "gyrowave/crystal/smoothing.hpp"

namespace gyrowave::crystal {

namespace {

using Tensor = Eigen::Matrix2cd;

Tensor tensor_of(const Coefficients& c) {
  return (Tensor() << c.nu, kI * c.eta, -kI * c.eta, c.nu).finished();
}

/// The tensor t gives the flux t∇E from the gradient. With the first axis normal to an edge, its
/// transform acts instead on the normal flux and the tangential gradient, which are both continuous
/// there. `sign` is 1 for the transform and −1 for its inverse.
Tensor kottke_transform(const Tensor& t, double sign) {
  return (Tensor() << -1.0, sign * t(0, 1), sign * t(1, 0), t(0, 0) * t(1, 1) - t(1, 0) * t(0, 1))
             .finished() /
         t(0, 0);
}

/// A smooth step from 0 to 1 at s = 0. With `sharpening` 0 it is the integral of a Gaussian kernel.
/// With `sharpening` 1 the kernel has no second moment, and the step overshoots by 3.5%.
double smooth_step(double s, double sharpening) {
  return std::erfc(-s / std::numbers::sqrt2) / 2 +
         sharpening * s * std::exp(-s * s / 2) / std::sqrt(8 * kPi);
}

}  // namespace

SmoothedCrystal::SmoothedCrystal(const Crystal& crystal, Medium medium, double tensor_width,
                                 double weight_width, std::vector<Rod> images)
    : crystal_(crystal),
      medium_(medium),
      tensor_width_(tensor_width),
      weight_width_(weight_width),
      images_(std::move(images)) {}

LocalMedium SmoothedCrystal::at(const Vec2& r) const {
  constexpr double kOnAxis = 1e-12;  // so near to a rod's centre, the edge's normal is undefined
  // The step's overshoot must leave the tensor positive. At this contrast it takes 20 × 3.5% off
  // the smaller entry; at a higher one the sharpening is reduced.
  constexpr double kLargestSharpenedContrast = 20;
  const Coefficients outside = coefficients(crystal_.smooth_part(images_, r), medium_);
  LocalMedium local{tensor_of(outside), outside.weight};
  for (const Rod& rod : images_) {
    const Vec2 from_centre = r - rod.centre;
    const double depth = rod.radius - from_centre.norm();
    if (rod.profile != Profile::kCylinder || depth < -kEdgeExtent * tensor_width_) continue;
    const Coefficients inside = coefficients(rod.material, medium_);
    local.weight = std::lerp(local.weight, inside.weight, smooth_step(depth / weight_width_, 1));
    if (depth > kEdgeExtent * tensor_width_ || from_centre.norm() < kOnAxis)
      local.tensor = tensor_of(inside);
    if (local.tensor == tensor_of(inside)) continue;

    const Vec2 n = from_centre.normalized();
    const Tensor frame = (Tensor() << n[0], -n[1], n[1], n[0]).finished();
    const Tensor before = kottke_transform(frame.transpose() * local.tensor * frame, 1);
    const Tensor after = kottke_transform(tensor_of(inside), 1);
    const Eigen::Array2d ratios =
        after.diagonal().real().array() / before.diagonal().real().array();
    const double contrast = ratios.max(ratios.inverse()).maxCoeff();
    const double share =
        smooth_step(depth / tensor_width_, std::min(1.0, kLargestSharpenedContrast / contrast));
    local.tensor =
        frame * kottke_transform((1 - share) * before + share * after, -1) * frame.transpose();
  }
  return local;
}

}  // namespace gyrowave::crystal

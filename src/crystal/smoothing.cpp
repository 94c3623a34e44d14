#include "gyrowave/crystal/smoothing.hpp"

#include "gyrowave/device/shape.hpp"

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

/// The tensor at `depth` widths inside an edge with the unit normal n, of either sign.
Tensor across_edge(const Tensor& outside, const Tensor& inside, const Vec2& n, double depth) {
  // The step's overshoot must leave the tensor positive. At this contrast it takes 20 × 3.5% off
  // the smaller entry; at a higher one the sharpening is reduced.
  constexpr double kLargestSharpenedContrast = 20;
  const Tensor frame = (Tensor() << n[0], -n[1], n[1], n[0]).finished();
  const Tensor before = kottke_transform(frame.transpose() * outside * frame, 1);
  const Tensor after = kottke_transform(inside, 1);
  const Eigen::Array2d ratios = after.diagonal().real().array() / before.diagonal().real().array();
  const double contrast = ratios.max(ratios.inverse()).maxCoeff();
  const double share = smooth_step(depth, std::min(1.0, kLargestSharpenedContrast / contrast));
  return frame * kottke_transform((1 - share) * before + share * after, -1) * frame.transpose();
}

Vec2 unit_normal_to(const Vec2& tangent) { return Vec2(tangent[1], -tangent[0]).normalized(); }

/// The normal of a circle or an ellipse, where the line from its centre to r meets it.
Vec2 normal_of_oval(const Rod& rod, const Vec2& r) {
  if (rod.is_round()) return (r - rod.centre).normalized();
  const device::Shape ellipse{rod.centre, rod.radii, rod.angle};
  const Vec2 on_circle = ellipse.to_circle(r);
  return unit_normal_to(ellipse.tangent(std::atan2(on_circle[1], on_circle[0])));
}

/// The tensor at r, which is `depth` inside a polygon. Near a corner no one normal is right, and
/// that of the nearest side would jump. So this averages over the sides, with a Gaussian of the
/// distance from each, which is continuous and keeps the polygon's symmetry.
Tensor across_sides(const Tensor& outside, const Tensor& inside, const Rod& rod, const Vec2& r,
                    double depth, double width) {
  constexpr double kNegligibleWeight = 1e-10;  // as where the step is cut off
  Tensor sum = Tensor::Zero();
  double total = 0;
  for (std::size_t i = 0; i < rod.corners.size(); ++i) {
    const Vec2& a = rod.corners[i];
    const Vec2& b = rod.corners[(i + 1) % rod.corners.size()];
    const double distance = device::distance_to_segment(r - rod.centre, a, b);
    const double weight = std::exp((depth * depth - distance * distance) / (2 * width * width));
    if (weight < kNegligibleWeight || a == b) continue;
    sum += weight * across_edge(outside, inside, unit_normal_to(b - a), depth / width);
    total += weight;
  }
  return sum / total;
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
  const double extent = kEdgeExtent * tensor_width_;
  const Coefficients outside = coefficients(crystal_, crystal_.smooth_part(images_, r), medium_);
  LocalMedium local{tensor_of(outside), outside.weight};
  for (const Rod& rod : images_) {
    const double from_centre = (r - rod.centre).norm();
    if (rod.profile != Profile::kCylinder || from_centre > rod.radius + extent) continue;
    const double depth = rod.depth(r);
    if (depth < -extent) continue;
    const Coefficients material = coefficients(crystal_, rod.material, medium_);
    const Tensor inside = tensor_of(material);
    local.weight = std::lerp(local.weight, material.weight, smooth_step(depth / weight_width_, 1));
    if (depth > extent || (!rod.is_polygon() && from_centre < kOnAxis)) local.tensor = inside;
    if (local.tensor == inside) continue;
    local.tensor =
        rod.is_polygon()
            ? across_sides(local.tensor, inside, rod, r, depth, tensor_width_)
            : across_edge(local.tensor, inside, normal_of_oval(rod, r), depth / tensor_width_);
  }
  return local;
}

}  // namespace gyrowave::crystal

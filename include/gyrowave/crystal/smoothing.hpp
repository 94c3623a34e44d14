// A smooth, anisotropic medium with nearly the modes of a crystal that has sharp cylinders.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::crystal {

/// The coefficients of −∇·(tensor ∇E) = ω² weight E. The tensor is Hermitian.
struct LocalMedium {
  Eigen::Matrix2cd tensor;
  double weight = 1;
};

/// Replaces each cylinder's edge by a smooth layer, by the averaging of Kottke, Farjadpour and
/// Johnson. The tensor is first transformed so that it multiplies only field components that
/// are continuous across the edge. Averaging that form leaves no error of first order in the
/// layer's width, and an averaging kernel with no second moment removes the second order too.
class SmoothedCrystal {
 public:
  /// Only the rods in `images` are present; see Crystal::images_near. The tensor is smoothed over
  /// `tensor_width` and the weight over `weight_width`, both in lattice constants. The second may
  /// be the smaller, because the weight multiplies E, which is smoother than ∇E.
  SmoothedCrystal(const Crystal& crystal, Medium medium, double tensor_width, double weight_width,
                  std::vector<Rod> images);

  /// At this many widths from an edge, the smooth step is within 1e-10 of 0 or 1, and is cut off.
  static constexpr double kEdgeExtent = 7;

  LocalMedium at(const Vec2& r) const;

 private:
  Crystal crystal_;
  Medium medium_;
  double tensor_width_;
  double weight_width_;
  std::vector<Rod> images_;
};

}  // namespace gyrowave::crystal

// A smooth, anisotropic medium with nearly the modes of a crystal that has sharp cylinders.
#pragma once

#include "gyrowave/crystal/crystal.hpp"

namespace gyrowave::crystal {

/// The coefficients of −∇·(tensor ∇E) = ω² weight E. The tensor is Hermitian.
struct LocalMedium {
  Eigen::Matrix2cd tensor;
  double weight = 1;
};

/// Across a cylinder's edge, Kottke, Farjadpour and Johnson's transform of the tensor is averaged.
/// It multiplies only what is continuous there, so the error is not of first order in the width.
/// The kernel has no second moment, which removes the second order too.
class SmoothedCrystal {
 public:
  /// It has these images of the rods alone. The tensor's edges have the width `wide`, and
  /// the weight's, which multiplies a smoother field, the width `narrow`.
  SmoothedCrystal(const Crystal& crystal, Medium medium, double wide, double narrow,
                  std::vector<Rod> images);

  /// Beyond this many widths an edge is flat.
  static constexpr double kEdgeExtent = 7;

  LocalMedium at(const Vec2& r) const;

 private:
  Crystal crystal_;
  Medium medium_;
  double wide_;
  double narrow_;
  std::vector<Rod> images_;
};

}  // namespace gyrowave::crystal

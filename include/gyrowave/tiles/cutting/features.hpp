// A device's rods, metal and singular points, sorted by place.
#pragma once

#include "gyrowave/tiles/cutting/bins.hpp"
#include "gyrowave/tiles/cutting/extent.hpp"
#include "gyrowave/tiles/elements/medium.hpp"

namespace gyrowave::tiles {

/// No corner is expected to make the field go as a lower power of the distance.
inline constexpr double kLeastExponent = 0.4;

class Features {
 public:
  /// It refers to the device and the palette. `near_ports` has, for each port, the distance to the
  /// nearest place at which the field is wanted.
  Features(const device::Device& device, const Palette& palette, Extent extent,
           Resolution resolution, const std::vector<Vec2>& ports,
           const std::vector<double>& near_ports);

  const Extent& extent() const { return extent_; }
  /// Whether the field is singular at some corner.
  bool has_corners() const { return has_corners_; }
  /// Whether the point is in or on metal.
  bool is_metal(const Vec2& r) const;

  /// The points that cut a segment where it crosses an outline, and into parts on each of which the
  /// field is nearly a polynomial. They are in order, without the ends.
  std::vector<Vec2> cuts_along(const Vec2& p, const Vec2& q) const;

  /// What lies in a convex tile; empty if it is all metal. The kind has no ports yet.
  std::optional<Kind> contents_of(const std::vector<Vec2>& outline) const;

 private:
  void add_focus(const Focus& focus);
  /// For a field that goes as the distance to the power `exponent`. `strength`, up to 1, is how
  /// much of the field does. `size` is that of the body.
  void add_corner(const Vec2& at, double exponent, double strength, double size);
  void add_metal_corner(const Vec2& at, double field_angle, double size);
  void add_own_foci(const Shape& shape, const device::Substance* substance);
  void add_contacts(const Shape& a, const Shape& b, const device::Substance* of_a,
                    const device::Substance* of_b);
  double widest_opening(const Vec2& at) const;
  double wavenumber_along(const Vec2& p, const Vec2& q, const std::vector<int>& rods) const;

  const device::Device& device_;
  const Palette& palette_;
  Extent extent_;
  Resolution resolution_;
  bool has_corners_ = false;
  std::vector<Focus> foci_;
  Bins rod_bins_;
  Bins metal_bins_;
  Bins focus_bins_;
};

}  // namespace gyrowave::tiles

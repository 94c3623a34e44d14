#include "gyrowave/tiles/cutting/features.hpp"

namespace gyrowave::tiles {
namespace {

/// Outlines that come within this share of the smaller body's size disturb each other's fields
/// sharply.
constexpr double kNarrowGap = 0.15;

/// The exponents of the field at a corner of a rod. With a jump in μ it depends on the contrast,
/// and these are low values. A jump in ε alone leaves the field and its gradient continuous.
double exponent_at(const device::Substance* substance) {
  return substance != nullptr && substance->is_magnetic() ? 0.6 : 2;
}

Box bounds_of(const device::Rod& rod) {
  return rod.smooth ? box_round(rod.shape.centre, rod.reach()) : rod.shape.bounds();
}

std::vector<Vec2> clipped_to(std::vector<Vec2> corners, const std::vector<Vec2>& convex) {
  for (std::size_t i = 0; i < convex.size(); ++i) {
    const Vec2 side = convex[(i + 1) % convex.size()] - convex[i];
    const Vec2 outwards(side[1], -side[0]);
    corners = device::clipped(corners, outwards, outwards.dot(convex[i]));
  }
  return corners;
}

/// The shape as a tile sees it, from the tile's first corner; empty if they do not overlap. A large
/// polygon is cut off a little outside the tile, so that the tiles along one of its sides are
/// alike.
std::optional<Shape> seen_from(const Kind& tile, const Vec2& origin, const Shape& shape,
                               double snap) {
  Shape moved = shape.moved(-origin);
  if (device::distance_to_polygon(moved.centre, tile.outline) > moved.reach() + snap)
    return std::nullopt;
  if (!moved.is_polygon()) return moved;
  const Box box = Box::around(tile.outline);
  const double size = box.x.width() + box.y.width();
  if (std::abs(device::signed_area(clipped_to(moved.outline(), tile.outline))) < snap * snap)
    return std::nullopt;
  std::vector<Vec2> corners = clipped_to(moved.outline(), box.grown(size / 8).corners());
  const auto is_same = [&](const Vec2& a, const Vec2& b) { return (a - b).norm() <= snap; };
  corners.erase(std::unique(corners.begin(), corners.end(), is_same), corners.end());
  if (is_same(corners.front(), corners.back())) corners.pop_back();
  // A polygon that only runs along the tile's side may overlap it by rounding.
  const std::vector<Vec2> overlap = clipped_to(corners, tile.outline);
  const bool is_sliver = std::abs(device::signed_area(overlap)) < snap * size &&
                         std::ranges::all_of(overlap, [&](const Vec2& r) {
                           return device::distance_to_polygon(r, tile.outline) > -snap;
                         });
  return is_sliver ? std::nullopt : std::optional(Shape::polygon(corners));
}

bool covers(const Shape& shape, const std::vector<Vec2>& convex, double snap) {
  if (!shape.is_polygon())
    return std::ranges::all_of(convex, [&](const Vec2& r) { return shape.distance(r) <= snap; });
  return device::signed_area(convex) -
             std::abs(device::signed_area(clipped_to(shape.outline(), convex))) <
         snap * shape.reach();
}

}  // namespace

Features::Features(const device::Device& device, const Palette& palette, Extent extent,
                   Resolution resolution, const std::vector<Vec2>& ports,
                   const std::vector<double>& near_ports)
    : device_(device),
      palette_(palette),
      extent_(std::move(extent)),
      resolution_(std::move(resolution)),
      rod_bins_(extent_.box, device.filling ? extent_.spacing : extent_.pitch),
      metal_bins_(rod_bins_),
      focus_bins_(rod_bins_) {
  const std::vector<Shape>& metals = extent_.metals;
  for (int i = 0; i < std::ssize(metals); ++i)
    metal_bins_.add(i, metals[i].bounds().grown(extent_.snap()));
  const Shape sides = Shape::polygon(extent_.box.corners());
  for (int i = 0; i < std::ssize(metals); ++i) {
    add_own_foci(metals[i], nullptr);
    add_contacts(sides, metals[i], nullptr, nullptr);
    for (const int j : metal_bins_.near(metals[i].bounds())) {
      if (j < i) add_contacts(metals[j], metals[i], nullptr, nullptr);
    }
  }
  for (int i = 0; i < std::ssize(device.rods); ++i) {
    const device::Rod& rod = device.rods[i];
    const double radius = rod.shape.reach();
    if (rod.smooth) {
      add_focus(
          {rod.shape.centre, 0.9 * radius, 1.3 * radius});  // see mesh/mesher.cpp for its rings
    } else {
      add_own_foci(rod.shape, &rod.substance);
      add_contacts(sides, rod.shape, nullptr, &rod.substance);
      const Box around = rod.shape.bounds().grown(kNarrowGap * radius);
      for (const int j : metal_bins_.near(around))
        add_contacts(metals[j], rod.shape, nullptr, &rod.substance);
      for (const int j : rod_bins_.near(around)) {
        if (!device.rods[j].smooth)
          add_contacts(device.rods[j].shape, rod.shape, &device.rods[j].substance, &rod.substance);
      }
    }
    rod_bins_.add(i, bounds_of(rod).grown(extent_.snap()));
  }
  // Far from a current its field converges however coarse the mesh is there. A little grading keeps
  // maps smooth next to it.
  for (std::size_t i = 0; i < ports.size(); ++i)
    add_focus(
        {ports[i], std::min(std::min(extent_.spacing, extent_.pitch) * 0.4, near_ports[i] / 2)});
}

bool Features::is_metal(const Vec2& r) const {
  return std::ranges::any_of(
      metal_bins_.at(r), [&](int i) { return extent_.metals[i].distance(r) <= extent_.snap(); });
}

void Features::add_focus(const Focus& focus) {
  constexpr double kFewestSnaps =
      100;  // an element must be much larger than the points that are merged
  focus_bins_.add(static_cast<int>(foci_.size()), box_round(focus.at, focus.core));
  foci_.push_back({focus.at,
                   std::max(focus.smallest / resolution_.fineness, kFewestSnaps * extent_.snap()),
                   focus.core, resolution_.fineness});
}

// The error that a corner spreads over the device goes as the energy in its smallest element.
void Features::add_corner(const Vec2& at, double exponent, double strength, double size) {
  constexpr double kUngradedError =
      0.02;  // of a right-angled metal corner, with elements of its size
  constexpr double kShareOfTolerance = 0.1;
  const double excess =
      kUngradedError * strength * strength / (kShareOfTolerance * resolution_.tolerance);
  const bool is_buried = std::ranges::any_of(
      metal_bins_.at(at), [&](int i) { return extent_.metals[i].distance(at) < -extent_.snap(); });
  if (excess <= 1 || is_buried || !extent_.box.grown(extent_.snap()).contains(at)) return;
  has_corners_ = true;
  add_focus({at, std::min({2 * size, extent_.spacing, extent_.pitch}) *
                     std::pow(excess, -0.5 / exponent)});
}

/// The field goes as the distance to the power π over its angle, and is smooth if that is an
/// integer.
void Features::add_metal_corner(const Vec2& at, double field_angle, double size) {
  if (field_angle <= 0) return;
  const double exponent = kPi / field_angle;
  add_corner(at, exponent, std::min(1.0, 3 * std::abs(exponent - std::round(exponent))), size);
}

/// The largest angle between metal, or the sides of the box, round a point where several of those
/// meet.
double Features::widest_opening(const Vec2& at) const {
  constexpr int kDirections = 72;
  int widest = 0;
  for (int i = 0, run = 0; i < 2 * kDirections; ++i) {
    const Complex step = 1e3 * extent_.snap() * phase(kTwoPi * (i + 0.5) / kDirections);
    const Vec2 r = at + Vec2(step.real(), step.imag());
    run = is_metal(r) || !extent_.box.contains(r) ? 0 : run + 1;
    widest = std::max(widest, std::min(run, kDirections));
  }
  return kTwoPi * widest / kDirections;
}

void Features::add_own_foci(const Shape& shape, const device::Substance* substance) {
  if (!shape.is_polygon()) {
    // Continued inwards, the field outside an ellipse is singular at its foci.
    const int major = shape.radii[0] >= shape.radii[1] ? 0 : 1;
    const double a = shape.radii[major];
    const double b = shape.radii[1 - major];
    const Vec2 offset = std::sqrt(a * a - b * b) * device::rotation(shape.angle).col(major);
    const double size =
        1.3 * b * std::sqrt(b / a);  // a circle's own six triangles are small enough
    add_focus({shape.centre + offset, size});
    if (a > b) add_focus({shape.centre - offset, size});
    return;
  }
  const std::vector<Vec2> corners = shape.outline();
  const double sense = std::copysign(1.0, device::signed_area(corners));
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2& at = corners[(i + 1) % corners.size()];
    const Vec2 in = at - corners[i];
    const Vec2 out = corners[(i + 2) % corners.size()] - at;
    const double turn = sense * std::atan2(device::cross(in, out), in.dot(out));
    const auto is_on = [&](int metal) {
      return extent_.metals[metal].distance(at) <= extent_.snap();
    };
    if (substance != nullptr) {
      add_corner(at, exponent_at(substance), std::min(1.0, std::abs(turn) / (kPi / 2)),
                 shape.reach());
    } else if (std::ranges::count_if(metal_bins_.at(at), is_on) == 1 &&
               extent_.box.grown(-extent_.snap()).contains(at)) {
      add_metal_corner(at, kPi + turn, shape.reach());
    }
  }
}

/// A null substance is metal.
void Features::add_contacts(const Shape& a, const Shape& b, const device::Substance* of_a,
                            const device::Substance* of_b) {
  const double size = std::min(a.reach(), b.reach());
  const double exponent = std::min(exponent_at(of_a), exponent_at(of_b));
  std::vector<mesh::Contact> found = mesh::contacts(a, b, {extent_.snap(), kNarrowGap * size});
  for (const Vec2& corner : a.outline()) {
    if (std::abs(b.distance(corner)) <= extent_.snap()) found.push_back({corner});
  }
  for (const mesh::Contact& contact : found) {
    if (of_a == nullptr && of_b == nullptr) {
      if (!contact.tangent) add_metal_corner(contact.at, widest_opening(contact.at), size);
    } else if (!contact.tangent) {
      // Where a corner of metal meets a jump in μ, the two singularities add.
      const auto is_corner = [&](const Vec2& r) {
        return (r - contact.at).norm() <= extent_.snap();
      };
      const bool is_worst =
          exponent < 1 && of_a == nullptr && std::ranges::any_of(a.outline(), is_corner);
      add_corner(contact.at, is_worst ? kLeastExponent : exponent, 1, size);
    } else if (exponent < 1) {
      // Across a gap g the field changes within √(g × size). Where the gap closes it stays smoother
      // than at a corner.
      const double closed = std::clamp(5 * std::sqrt(resolution_.tolerance), 0.01, 0.5);
      add_focus({contact.at, std::max(3 * std::sqrt(contact.gap * size), closed * size)});
    }
  }
}

double Features::wavenumber_along(const Vec2& p, const Vec2& q,
                                  const std::vector<int>& rods) const {
  double smooth = resolution_.background.high;
  for (auto i = rods.rbegin(); i != rods.rend(); ++i) {
    const device::Rod& rod = device_.rods[*i];
    if (!rod.smooth && rod.shape.distance((p + q) / 2) <= extent_.snap())
      return std::max(resolution_.background.high, resolution_.sharp[palette_.of_rod[*i]]);
    if (rod.smooth &&
        device::distance_to_segment(rod.shape.centre, p, q) < mesh::kCloudReach * rod.shape.reach())
      smooth = std::max(smooth, resolution_.smooth[palette_.of_rod[*i]]);
  }
  return smooth;
}

std::vector<Vec2> Features::cuts_along(const Vec2& p, const Vec2& q) const {
  const Box bounds = Box::around({p, q});
  const std::vector<int> rods = rod_bins_.near(bounds);
  std::vector<Vec2> stops{q};
  const auto add_stops = [&](const Shape& shape) {
    for (const mesh::Contact& contact : mesh::contacts(p, q, shape, {extent_.snap()}))
      stops.push_back(contact.at);
  };
  for (const int i : metal_bins_.near(bounds)) add_stops(extent_.metals[i]);
  for (const int i : rods) {
    if (!device_.rods[i].smooth) add_stops(device_.rods[i].shape);
  }
  std::ranges::sort(stops, {}, [&](const Vec2& r) { return (r - p).dot(q - p); });

  std::vector<Focus> foci;
  for (const int i : focus_bins_.near(bounds.grown((q - p).norm() / 2))) foci.push_back(foci_[i]);
  std::vector<Vec2> cuts;
  Vec2 start = p;
  for (const Vec2& stop : stops) {
    if ((stop - start).norm() <= kMergedSnaps * extent_.snap()) continue;
    // TE waves are free on the surface of metal, so an edge that runs along it needs its cuts too.
    const Vec2 middle = (start + stop) / 2;
    const auto is_within = [&](int i) {
      return extent_.metals[i].distance(middle) < -extent_.snap();
    };
    if (device_.te ? std::ranges::none_of(metal_bins_.at(middle), is_within) : !is_metal(middle)) {
      for (const Vec2& cut :
           mesh::subdivide(start, stop, foci, wavenumber_along(start, stop, rods)))
        cuts.push_back(cut);
    }
    cuts.push_back(start = stop);
  }
  if (!cuts.empty()) cuts.pop_back();
  return cuts;
}

std::optional<Kind> Features::contents_of(const std::vector<Vec2>& outline) const {
  // A focus that is farther away than this share of the tile's size cannot make a triangle too
  // large.
  constexpr double kFocusReach = 0.2;
  const Vec2& origin = outline[0];
  const Box bounds = Box::around(outline);
  const double size = std::hypot(bounds.x.width(), bounds.y.width());
  Kind kind{outline};
  for (Vec2& corner : kind.outline) corner -= origin;

  for (const int i : metal_bins_.near(bounds)) {
    const std::optional<Shape> metal = seen_from(kind, origin, extent_.metals[i], extent_.snap());
    if (metal && covers(*metal, kind.outline, extent_.snap())) return std::nullopt;
    if (metal) kind.metals.push_back(*metal);
  }
  for (const int i : rod_bins_.near(bounds)) {
    const device::Rod& rod = device_.rods[i];
    if (device::distance_to_polygon(rod.shape.centre, outline) > rod.reach()) continue;
    const std::optional<Shape> shape =
        rod.smooth ? rod.shape.moved(-origin) : seen_from(kind, origin, rod.shape, extent_.snap());
    if (shape) kind.rods.push_back({*shape, rod.smooth, palette_.of_rod[i]});
  }
  for (const int i : focus_bins_.near(bounds.grown(kFocusReach * size))) {
    const Focus& focus = foci_[i];
    if (focus.smallest < size &&
        device::distance_to_polygon(focus.at, outline) - focus.core < kFocusReach * size)
      kind.foci.push_back({focus.at - origin, focus.smallest, focus.core, focus.fineness});
  }
  for (const int axis : {0, 1}) {
    const Interval span = device_.box[axis];
    const double depth = device_.absorber.depth - extent_.snap();
    if (device_.sides[axis][0] == device::Boundary::kAbsorbing &&
        bounds[axis].low < span.low + depth)
      kind.absorbers.push_back({axis, span.low - origin[axis]});
    if (device_.sides[axis][1] == device::Boundary::kAbsorbing &&
        bounds[axis].high > span.high - depth)
      kind.absorbers.push_back({axis, span.high - origin[axis]});
  }
  return kind;
}

}  // namespace gyrowave::tiles

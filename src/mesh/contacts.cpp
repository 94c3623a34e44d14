#include "gyrowave/mesh/contacts.hpp"

namespace gyrowave::mesh {
namespace {

using device::cross;

std::vector<Contact> with_polygon(const Vec2& p, const Vec2& q, const std::vector<Vec2>& corners,
                                  double snap) {
  std::vector<Contact> found;
  const Vec2 along = (q - p).normalized();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Vec2& a = corners[i];
    const Vec2& b = corners[(i + 1) % corners.size()];
    const double height_a = cross(along, a - p);
    const double height_b = cross(along, b - p);
    const bool is_on_line = std::abs(height_a) <= snap;
    if (!is_on_line && (std::abs(height_b) <= snap || height_a * height_b > 0)) continue;
    const Vec2 at = is_on_line ? a : Vec2(a + height_a / (height_a - height_b) * (b - a));
    if (device::distance_to_segment(at, p, q) <= snap) found.push_back({at});
  }
  return found;
}

std::vector<Contact> with_ellipse(const Vec2& p, const Vec2& q, const Shape& ellipse,
                                  Closeness closeness) {
  const Vec2 start = ellipse.to_circle(p);
  const Vec2 step = ellipse.to_circle(q) - start;
  const double nearest = -start.dot(step) / step.squaredNorm();
  const double gap = ellipse.distance(p + nearest * (q - p));
  std::vector<Contact> found;
  const auto add = [&](double t, double width, bool tangent) {
    if (0 <= t && t <= 1) found.push_back({p + t * (q - p), width, tangent});
  };
  if (gap < -closeness.snap) {
    const double half =
        std::sqrt((1 - (start + nearest * step).squaredNorm()) / step.squaredNorm());
    add(nearest - half, 0, false);
    add(nearest + half, 0, false);
  } else if (gap <= std::max(closeness.snap, closeness.near)) {
    add(nearest, gap <= closeness.snap ? 0 : gap, true);
  }
  return found;
}

/// The zero of f between two arguments at which its signs differ.
double bisect(const std::function<double(double)>& f, double low, double high) {
  const bool rises = f(low) < 0;
  for (int step = 0; step < std::numeric_limits<double>::digits; ++step) {
    const double middle = (low + high) / 2;
    ((f(middle) < 0) == rises ? low : high) = middle;
  }
  return (low + high) / 2;
}

/// It walks round `a`. Between two extremes of the level |b.to_circle|² there is at most one
/// crossing.
std::vector<Contact> between_ellipses(const Shape& a, const Shape& b, Closeness closeness) {
  // The level is a trigonometric polynomial of degree 2, so it has at most four extremes.
  constexpr int kSamples = 96;
  const auto slope = [&](double t) {
    return b.to_circle(a.point(t)).dot(b.to_circle(b.centre + a.tangent(t)));
  };
  const auto gap = [&](double t) { return b.distance(a.point(t)); };
  std::vector<double> extremes;
  double widest = 0;
  for (int i = 0; i < kSamples; ++i) {
    // Off the axes, on which symmetry puts extremes.
    const double low = kTwoPi * (i + 0.37) / kSamples;
    const double high = kTwoPi * (i + 1.37) / kSamples;
    widest = std::max(widest, std::abs(gap(low) - gap(0)));
    if ((slope(low) < 0) != (slope(high) < 0)) extremes.push_back(bisect(slope, low, high));
  }
  std::vector<Contact> found;
  if (widest <= closeness.snap) return found;  // one runs parallel to the other
  for (std::size_t i = 0; i < extremes.size(); ++i) {
    const double t = extremes[i];
    const double next = i + 1 < extremes.size() ? extremes[i + 1] : extremes[0] + kTwoPi;
    const double width = std::abs(gap(t));
    if (width <= closeness.snap) {
      found.push_back({a.point(t), 0, true});
    } else if (gap(t) * gap(next) < 0 && std::abs(gap(next)) > closeness.snap) {
      found.push_back({a.point(bisect(gap, t, next))});
    } else if (width <= closeness.near && width < std::abs(gap(next))) {
      found.push_back({a.point(t), width, true});
    }
  }
  return found;
}

}  // namespace

std::vector<Contact> contacts(const Vec2& p, const Vec2& q, const Shape& shape,
                              Closeness closeness) {
  return shape.is_polygon() ? with_polygon(p, q, shape.outline(), closeness.snap)
                            : with_ellipse(p, q, shape, closeness);
}

std::vector<Contact> contacts(const Shape& a, const Shape& b, Closeness closeness) {
  const device::Box around_b = b.bounds().grown(std::max(closeness.snap, closeness.near));
  if (!a.bounds().meets(around_b)) return {};
  if (!a.is_polygon() && b.is_polygon()) return contacts(b, a, closeness);
  if (!a.is_polygon()) {
    // Round the smaller one, on which the features are widest in angle.
    return a.reach() <= b.reach() ? between_ellipses(a, b, closeness)
                                  : between_ellipses(b, a, closeness);
  }
  std::vector<Contact> found;
  const std::vector<Vec2> corners = a.outline();
  for (std::size_t i = 0; i < corners.size(); ++i) {
    for (const Contact& contact :
         contacts(corners[i], corners[(i + 1) % corners.size()], b, closeness))
      found.push_back(contact);
  }
  return found;
}

}  // namespace gyrowave::mesh

#include "gyrowave/zone/polish.hpp"

#include <Eigen/LU>

namespace gyrowave::zone {
namespace {

/// Its argument is in units of the mesh step, as are all lengths below.
using PlaneFunction = std::function<double(const Vec2&)>;

/// Newton's method with finite differences. Returns whether it converged; `best` only improves.
bool descend_by_newton(const PlaneFunction& f, double spacing, double variation, double noise,
                       PlaneMinimum& best) {
  constexpr int kMostRounds = 8;
  constexpr double kLongestMove = 1.5;
  // Shorter differences would magnify the rounding, and longer ones bias the gradient.
  const Interval spacings{std::min(1e-3, spacing), spacing};
  // The error that is left after a step is far below what the step gained.
  const double small_gain = 1e-8 * variation + noise;
  double last_gain = variation;
  for (int round = 0; round < kMostRounds; ++round) {
    const PlaneMinimum from = best;
    const auto rise = [&](double x, double y) {
      return f(from.point + spacing * Vec2(x, y)) - from.value;
    };
    const Vec2 ahead(rise(1, 0), rise(0, 1));
    const Vec2 behind(rise(-1, 0), rise(0, -1));
    const Vec2 gradient = (ahead - behind) / 2;
    Mat2 hessian = (ahead + behind).asDiagonal();
    hessian(0, 1) = hessian(1, 0) = rise(1, 1) - ahead.sum();
    if (!(hessian(0, 0) > 0 && hessian.determinant() > 0)) return false;
    Vec2 move = -hessian.inverse() * gradient;
    move *= std::min(1.0, kLongestMove / (spacing * move.norm() + 1e-300));
    const auto parabola = [&](const Vec2& x) { return gradient.dot(x) + x.dot(hessian * x) / 2; };
    const double gain = -parabola(move);
    const double gained = gain > noise ? -rise(move[0], move[1]) : 0;
    if (gained > 0) best = {from.point + spacing * move, from.value - gained};
    if (gain <= noise || (gain <= small_gain && gain <= 1e-2 * last_gain)) {
      // The tip of a cone also has a small gradient, but is no parabola.
      const Vec2 probe(-0.3, 0.4);
      return std::abs(rise(probe[0], probe[1]) - parabola(probe)) <=
             0.05 * probe.dot(hessian * probe) + 4 * noise;
    }
    if (gained < 0.2 * gain) return false;
    last_gain = gain;
    spacing = std::clamp(spacing * move.norm() / 16, spacings.low, spacings.high);
  }
  return false;
}

/// Nelder-Mead searches on ever smaller triangles, until f is level on one. Each new start also
/// frees a triangle that has collapsed in a narrow valley.
void descend_by_simplex(const PlaneFunction& f, double size, double level, double finest,
                        PlaneMinimum& best) {
  constexpr int kMostSearches = 16;
  constexpr double kShrinking = 1e-3;
  for (int search = 0; search < kMostSearches && size > finest; ++search) {
    const double resolution = std::max(kShrinking * size, finest);
    const PlaneMinimum found = minimise_in_plane(f, best.point, size, resolution);
    const bool travelled = (found.point - best.point).norm() > 4 * size;
    best = found;
    const double rise = std::max(std::abs(f(best.point + Vec2(resolution, 0)) - best.value),
                                 std::abs(f(best.point + Vec2(0, resolution)) - best.value));
    if (rise <= level || resolution == finest) return;
    if (!travelled) size = 4 * resolution;
  }
}

}  // namespace

PlaneMinimum polish_minimum(const std::function<double(const Vec2&)>& f, const Vec2& start,
                            const Vec2& step, double variation, double noise) {
  constexpr double kFinestK = 1e-15;  // about ten units in the last place of k
  const auto to_k = [&](const Vec2& x) { return Vec2(start + x.cwiseProduct(step)); };
  const PlaneFunction scaled = [&](const Vec2& x) { return f(to_k(x)); };
  PlaneMinimum best{Vec2::Zero(), f(start)};
  if (!descend_by_newton(scaled, 1.0 / 32, variation, noise, best)) {
    // Most often the start was only too far from the minimum, as on a saddle between two.
    constexpr double kRough = 0.05;
    best = minimise_in_plane(scaled, best.point, 0.5, kRough);
    if (!descend_by_newton(scaled, kRough / 16, variation, noise, best))
      descend_by_simplex(scaled, 2 * kRough, noise, kFinestK / step.minCoeff(), best);
  }
  return {to_k(best.point), best.value};
}

}  // namespace gyrowave::zone

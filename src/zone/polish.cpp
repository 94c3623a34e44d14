#include "gyrowave/zone/polish.hpp"

#include <Eigen/LU>

namespace gyrowave::zone {
namespace {

/// Its argument is in units of the mesh step, as are all lengths below.
using PlaneFunction = std::function<double(const Vec2&)>;

/// After a move, the finite differences are spaced this many times more closely than its length.
constexpr double kSpacingsPerMove = 16;

/// Newton's method with finite differences of the given `spacing`. Returns whether it converged.
/// Either way, `best` changes only to points at which f is lower.
bool descend_by_newton(const PlaneFunction& f, double spacing, double variation, double noise,
                       PlaneMinimum& best) {
  constexpr int kMostRounds = 8;        // ample wherever the convergence is quadratic
  constexpr double kLongestMove = 1.5;  // the minimum is expected within about one mesh step
  constexpr double kTinyMove = 1e-300;  // avoids a division by zero
  // Shorter differences would magnify the rounding, and longer ones bias the gradient.
  constexpr double kFinestSpacing = 1e-3;
  // It has converged when a move lowers f by less than these shares of f's range and of the last
  // move's gain. The convergence is then quadratic, so the error left is far smaller still.
  constexpr double kSmallGain = 1e-8;
  constexpr double kQuadraticDrop = 1e-2;
  // If a move achieves less than this share of the predicted gain, f is not a parabola here.
  constexpr double kLeastAchieved = 0.2;
  // At the minimum, f must match the parabola to this share of xᵀHx, plus a few rounding errors.
  constexpr double kParabolaMisfit = 0.05;
  constexpr double kNoiseMargin = 4;
  const Interval spacings{std::min(kFinestSpacing, spacing), spacing};
  const double small_gain = kSmallGain * variation + noise;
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
    move *= std::min(1.0, kLongestMove / (spacing * move.norm() + kTinyMove));
    const auto parabola = [&](const Vec2& x) { return gradient.dot(x) + x.dot(hessian * x) / 2; };
    const double gain = -parabola(move);
    const double gained = gain > noise ? -rise(move[0], move[1]) : 0;
    if (gained > 0) best = {from.point + spacing * move, from.value - gained};
    if (gain <= noise || (gain <= small_gain && gain <= kQuadraticDrop * last_gain)) {
      // The tip of a cone also has a small gradient. A point that the finite differences did not
      // use tells it from a parabola.
      const Vec2 probe(-0.3, 0.4);
      return std::abs(rise(probe[0], probe[1]) - parabola(probe)) <=
             kParabolaMisfit * probe.dot(hessian * probe) + kNoiseMargin * noise;
    }
    if (gained < kLeastAchieved * gain) return false;
    last_gain = gain;
    spacing = std::clamp(spacing * move.norm() / kSpacingsPerMove, spacings.low, spacings.high);
  }
  return false;
}

/// Nelder-Mead searches on ever smaller triangles, until f varies by no more than `level` across
/// one, or its size is `finest`. Each restart also renews a triangle that has collapsed in a narrow
/// valley.
void descend_by_simplex(const PlaneFunction& f, double size, double level, double finest,
                        PlaneMinimum& best) {
  // Each search shrinks its triangle by kShrinking. About six reach the precision of k, and the
  // rest are for travel along a valley.
  constexpr int kMostSearches = 16;
  constexpr double kShrinking = 1e-3;
  // A search that moved by more than this many times its triangle is still following a valley, and
  // the next starts with the same size.
  constexpr double kLongTravel = 4;
  // Otherwise the next starts with this multiple of the final size, so as to enclose the minimum.
  constexpr double kRestartMargin = 4;
  for (int search = 0; search < kMostSearches && size > finest; ++search) {
    const double resolution = std::max(kShrinking * size, finest);
    const PlaneMinimum found = minimise_in_plane(f, best.point, size, resolution);
    const bool travelled = (found.point - best.point).norm() > kLongTravel * size;
    best = found;
    const double rise = std::max(std::abs(f(best.point + Vec2(resolution, 0)) - best.value),
                                 std::abs(f(best.point + Vec2(0, resolution)) - best.value));
    if (rise <= level || resolution == finest) return;
    if (!travelled) size = kRestartMargin * resolution;
  }
}

}  // namespace

PlaneMinimum polish_minimum(const std::function<double(const Vec2&)>& f, const Vec2& start,
                            const Vec2& step, double variation, double noise) {
  constexpr double kFinestK = 1e-15;  // about ten units in the last place of k
  // The first finite differences span a small part of a mesh step, over which a band is smooth.
  constexpr double kFirstSpacing = 1.0 / 32;
  const auto to_k = [&](const Vec2& x) { return Vec2(start + x.cwiseProduct(step)); };
  const PlaneFunction scaled = [&](const Vec2& x) { return f(to_k(x)); };
  PlaneMinimum best{Vec2::Zero(), f(start)};
  if (!descend_by_newton(scaled, kFirstSpacing, variation, noise, best)) {
    // Most often the start was only too far from the minimum, as on a saddle between two. A rough
    // Nelder-Mead search, from half a mesh step down to kRough, brings Newton's method into range.
    constexpr double kFirstTriangle = 0.5;
    constexpr double kRough = 0.05;
    best = minimise_in_plane(scaled, best.point, kFirstTriangle, kRough);
    if (!descend_by_newton(scaled, kRough / kSpacingsPerMove, variation, noise, best))
      descend_by_simplex(scaled, 2 * kRough, noise, kFinestK / step.minCoeff(), best);
  }
  return {to_k(best.point), best.value};
}

}  // namespace gyrowave::zone

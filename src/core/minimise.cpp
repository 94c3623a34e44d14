#include "gyrowave/core/minimise.hpp"

#include <algorithm>
#include <array>
#include <deque>

namespace gyrowave {
namespace {

/// One past iteration, from which L-BFGS learns the curvature; s and y in the usual notation.
struct Secant {
  RealVector step;
  RealVector gradient_change;
};

/// The two-loop recursion: minus the L-BFGS inverse Hessian times the gradient.
RealVector lbfgs_direction(const Objective& objective, const std::deque<Secant>& memory,
                           RealVector q) {
  std::vector<double> alpha(memory.size());
  for (Index i = std::ssize(memory) - 1; i >= 0; --i) {
    const auto& [s, y] = memory[i];
    alpha[i] = s.dot(q) / s.dot(y);
    q -= alpha[i] * y;
  }
  q = objective.precondition(q);
  if (!memory.empty()) {
    const auto& [s, y] = memory.back();
    q *= s.dot(y) / y.dot(objective.precondition(y));
  }
  for (Index i = 0; i < std::ssize(memory); ++i) {
    const auto& [s, y] = memory[i];
    q += (alpha[i] - y.dot(q) / s.dot(y)) * s;
  }
  return -q;
}

}  // namespace

PlaneMinimum minimise_in_plane(const std::function<double(const Vec2&)>& f, const Vec2& start,
                               double size, double resolution) {
  const auto at = [&](const Vec2& x) { return PlaneMinimum{x, f(x)}; };
  // Two sides of the first triangle. Their directions are arbitrary, but avoid the symmetry lines
  // of a Brillouin zone.
  const Vec2 first_side(0.96, 0.28);
  const Vec2 second_side(0.23, 0.97);
  constexpr int kMostIterations = 500;  // a safe margin, which only ends a search that has stalled
  std::array vertices{at(start), at(start + size * first_side), at(start + size * second_side)};
  auto& [best, middle, worst] = vertices;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    std::ranges::stable_sort(vertices, {}, &PlaneMinimum::value);
    if ((middle.point - best.point).norm() + (worst.point - best.point).norm() < resolution) break;
    const Vec2 centre = (best.point + middle.point) / 2;
    const Vec2 away = centre - worst.point;
    const PlaneMinimum reflected = at(centre + away);
    if (reflected.value < best.value) {
      const PlaneMinimum expanded = at(centre + 2 * away);
      worst = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < middle.value) {
      worst = reflected;
    } else if (const PlaneMinimum contracted =
                   at(centre + (reflected.value < worst.value ? 0.5 : -0.5) * away);
               contracted.value < std::min(worst.value, reflected.value)) {
      worst = contracted;
    } else {
      middle = at((best.point + middle.point) / 2);
      worst = at((best.point + worst.point) / 2);
    }
  }
  return std::ranges::min(vertices, {}, &PlaneMinimum::value);
}

Convergence minimise_lbfgs(Objective& objective, Index dimension, double tolerance,
                           int iterations) {
  constexpr std::size_t kMemory = 20;  // past iterations; the upper end of the usual 3 to 20
  constexpr int kHalvings = 30;        // the line search gives up at 1e-9 of the proposed step
  // Armijo's condition, with its usual constant: a step must achieve this fraction of the decrease
  // that the gradient predicts.
  constexpr double kArmijo = 1e-4;
  // A small decrease may only mean that the line search cut the step short. So convergence also
  // needs the decrease predicted for the full step to be under this many tolerances.
  constexpr double kMostPredicted = 10;
  RealVector gradient;
  Convergence result{{objective.evaluate(RealVector::Zero(dimension), gradient)}};
  std::deque<Secant> memory;
  while (std::ssize(result.history) <= iterations && !result.converged) {
    const double value = result.history.back();
    RealVector step = lbfgs_direction(objective, memory, gradient);
    const double predicted = -step.dot(gradient);
    RealVector next_gradient;
    double next = objective.evaluate(step, next_gradient);
    int halvings = 0;
    for (; !(next <= value + kArmijo * step.dot(gradient)) && halvings < kHalvings; ++halvings) {
      step /= 2;
      next = objective.evaluate(step, next_gradient);
    }
    if (halvings == kHalvings) {
      // No step along this direction helps. Forget the curvature, and try the gradient once.
      result.converged = predicted < tolerance;
      if (memory.empty()) break;
      memory.clear();
      continue;
    }
    objective.accept();
    result.history.push_back(next);
    result.converged = value - next < tolerance && predicted < kMostPredicted * tolerance;
    // Only a step of positive curvature keeps the approximate Hessian positive definite.
    if (step.dot(next_gradient - gradient) > 0) memory.push_back({step, next_gradient - gradient});
    if (memory.size() > kMemory) memory.pop_front();
    gradient = next_gradient;
  }
  return result;
}

Convergence minimise_fixed_step(Objective& objective, Index dimension, double rate,
                                double tolerance, int iterations) {
  RealVector gradient;
  Convergence result{{objective.evaluate(RealVector::Zero(dimension), gradient)}};
  while (std::ssize(result.history) <= iterations && !result.converged) {
    const double next = objective.evaluate(RealVector(-rate * gradient), gradient);
    objective.accept();
    result.converged = std::abs(next - result.history.back()) < tolerance;
    result.history.push_back(next);
  }
  return result;
}

}  // namespace gyrowave

#include "gyrowave/banded/inertia.hpp"

#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

std::optional<Count> count_at(const Eigenproblem& problem, double value) {
  // At a distance d from a value that makes pivots vanish, the multipliers reach 1/d and move the
  // eigenvalues by 1e-16/d. This limit keeps that move below d/100.
  constexpr double kMostCountGrowth = 1e7;
  const std::unique_ptr<Factors> factors = problem.factor(value, Factors::Keep::kInertia);
  if (factors->growth() <= std::max(kMostCountGrowth, growth_by_chance(problem.a.size)))
    return Count{value, factors->below()};
  return std::nullopt;
}

Count count_near(const Eigenproblem& problem, double value, int way) {
  // The steps grow geometrically. The first two together leave the unreliable range of 1e-7, and
  // the last is as large as the spectrum.
  constexpr double kFirstStep = 3e-8;
  constexpr double kStepGrowth = 4;
  constexpr int kMostMoves = 14;
  double step = way * kFirstStep;
  for (int move = 0; move < kMostMoves; ++move, step *= kStepGrowth) {
    if (const std::optional<Count> count = count_at(problem, value)) return *count;
    value += step;
  }
  throw Error("the eigenvalues cannot be counted, since the elimination is unstable");
}

}  // namespace gyrowave::banded

#include "gyrowave/transient/pade.hpp"

#include <gtest/gtest.h>

namespace gyrowave::transient {
namespace {

/// What a mode of this angular frequency is multiplied by, before the first stage and after each.
Vector factors_of(const PadeStep& step, Complex omega) {
  Vector factors = Vector::Ones(PadeStep::kStages + 1);
  for (int j = 0; j < PadeStep::kStages; ++j) {
    const auto& [shift, keep, mix] = step.stages()[j];
    factors[j + 1] = factors[j] * (keep + mix / (omega - shift));
  }
  return factors;
}

TEST(Transient, AStepAndTheTimesWithinItAreAccurateAcrossTheWindow) {
  for (const Interval window : {Interval{0.53, 0.57}, {0.2, 0.4}, {2.9997, 3.0003}}) {
    for (const bool unitary : {true, false}) {
      const PadeStep step(window, unitary);
      for (int i = 0; i <= 20; ++i) {
        const double omega = kTwoPi * (window.low + window.width() * i / 20);
        const Vector factors = factors_of(step, omega);
        const Complex exact = phase((omega - step.carrier()) * step.length());
        EXPECT_LT(std::abs(factors[PadeStep::kStages] - exact), unitary ? 3e-7 : 2e-6);
        for (const double share : {0.0, 0.2, 0.5, 0.77, 1.0}) {
          const double offset = share * step.length();
          const Complex within = step.weights_at(offset, false).cwiseProduct(factors).sum();
          EXPECT_LT(std::abs(within - phase(omega * offset)), 1e-4) << share;
        }
      }
    }
  }
}

TEST(Transient, AStepKeepsEveryModesEnergyOrDampsThoseFarOutside) {
  const Interval window{0.53, 0.57};
  const auto growth = [&](bool unitary, double frequency) {
    return std::abs(factors_of(PadeStep(window, unitary), kTwoPi * frequency)[PadeStep::kStages]);
  };
  for (const double frequency : {-40.0, -0.55, 0.0, 0.5, 0.55, 0.6, 1.0, 300.0}) {
    EXPECT_NEAR(growth(true, frequency), 1, 1e-12) << frequency;
    EXPECT_LE(growth(false, frequency), 1 + 1e-12) << frequency;
  }
  EXPECT_LT(growth(false, -0.55), 0.1);
}

}  // namespace
}  // namespace gyrowave::transient

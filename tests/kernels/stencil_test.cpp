#include <gtest/gtest.h>

#include "gyrowave/evolve/lattice/stencil.hpp"
#include "support/numbers.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

constexpr Index kRowOrbitals = 3;

/// Three rows of cells, with a cell to spare at each end. A column is one orbital of one row.
struct ThreeRows {
  explicit ThreeRows(Index cells)
      : length(cells), pitch(cells + 2), a(random_matrix(1, pitch, 3 * kRowOrbitals)) {
    int seed = 1;
    for (const Cell hop : {Cell{0, 0}, {1, 0}, {-1, 1}, {0, -1}})
      hoppings[hop] = random_matrix(++seed, kRowOrbitals, kRowOrbitals);
  }

  const Complex* middle() const { return &a(1, kRowOrbitals); }
  /// N a on the middle row.
  Matrix product() const {
    Matrix sum = Matrix::Zero(length, kRowOrbitals);
    for (const auto& [hop, block] : hoppings)
      sum +=
          a.block(1 + hop.m, (1 + hop.n) * kRowOrbitals, length, kRowOrbitals) * block.transpose();
    return sum;
  }

  Index length;
  Index pitch;
  Matrix a;
  model::Hoppings hoppings;
};

TEST(KernelsStencil, IsTheSumOverHoppingsAtEveryLength) {
  for (Index length = 1; length < 60; ++length) {
    const ThreeRows rows(length);
    for (const InstructionSet set : supported_instruction_sets()) {
      Matrix out(length, kRowOrbitals);
      Stencil(rows.hoppings, -2, rows.pitch, set).apply(rows.middle(), out.data(), length, length);
      EXPECT_LT(distance(out, -2 * rows.product()), 1e-14) << name_of(set) << ", " << length;
    }
  }
}

TEST(KernelsStencil, TakesAStepOfTheDampedRecurrence) {
  constexpr Index kLength = 31;
  const ThreeRows rows(kLength);
  const Matrix a = rows.a.block(1, kRowOrbitals, kLength, kRowOrbitals);
  const Matrix v = random_matrix(7, rows.pitch, kRowOrbitals);
  // The kernel takes each real factor in both parts of a complex number.
  const RealMatrix stiffness = random_matrix(8, kLength, kRowOrbitals).real();
  const RealVector damping = random_matrix(9, kLength, 1).real();
  const Matrix stiffness_pairs = Complex(1, 1) * stiffness;
  const Vector damping_pairs = Complex(1, 1) * damping;
  const Matrix rate_a = v.topRows(kLength) + 0.3 * a;
  const Matrix rate_v = stiffness.cwiseProduct(rows.product()) +
                        (0.3 - damping.array().max(0.1)).matrix().asDiagonal() * v.topRows(kLength);
  for (const InstructionSet set : supported_instruction_sets()) {
    Matrix old_a = v;
    Matrix old_v = v;
    Matrix sum_a = a;
    Matrix sum_v = a;
    Stencil(rows.hoppings, 1, rows.pitch, set)
        .recur(
            {rows.middle(), v.data(), old_a.data(), old_v.data(), rows.pitch, sum_a.data(),
             sum_v.data(), stiffness_pairs.data(), kLength, damping_pairs.data(), 0.1, 2, 0.3, 5},
            kLength);
    EXPECT_LT(distance((old_a - v).topRows(kLength), 2 * rate_a), 1e-14) << name_of(set);
    EXPECT_LT(distance((old_v - v).topRows(kLength), 2 * rate_v), 1e-14) << name_of(set);
    EXPECT_LT(distance(sum_a, 6 * a), 1e-14) << name_of(set);
    EXPECT_LT(distance(sum_v, a + 5 * v.topRows(kLength)), 1e-14) << name_of(set);
  }
}

}  // namespace
}  // namespace gyrowave::evolve

#include <gtest/gtest.h>

#include "gyrowave/evolve/lattice/split_stencil.hpp"
#include "support/numbers.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

template <class Real>
using Lines = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

/// The real parts of the columns, followed by their imaginary parts.
template <class Real>
Lines<Real> split_parts(const Matrix& values) {
  RealMatrix lines(values.rows(), 2 * values.cols());
  lines << values.real(), values.imag();
  return lines.cast<Real>();
}

/// Hoppings along a row, with many patterns of zeros, and some that are real or imaginary.
model::Hoppings patterned_hoppings(Index orbitals) {
  model::Hoppings hoppings;
  for (int m = -8; m <= 8; ++m) {
    Matrix block = random_matrix(m + 20, orbitals, orbitals) / 8;
    for (Index p = 0; p < orbitals; ++p) {
      for (Index q = 0; q < orbitals; ++q) {
        if (((3 * q + 9 + m / 3) >> p % 4 & 1) == 0) block(p, q) = 0;
      }
    }
    if (m == 2) block = block.real().eval();
    if (m == 3) block = (kI * block.imag()).eval();
    hoppings[{m, 0}] = block;
  }
  return hoppings;
}

template <class Real>
void check_second_order_step(Index orbitals, Index length, bool damped) {
  constexpr Index kMargin = 8;
  const Index pitch = length + 2 * kMargin + kWidestRegister;
  const model::Hoppings hoppings = patterned_hoppings(orbitals);
  const Matrix a = random_matrix(1, pitch, orbitals);
  const Matrix oldest = random_matrix(2, pitch, orbitals);
  const Matrix next = random_matrix(3, pitch, orbitals);
  const Matrix previous = random_matrix(4, pitch, orbitals);
  const RealMatrix stiffness = random_matrix(5, pitch, orbitals).real();
  const RealVector damping = random_matrix(6, pitch, 1).real();
  const double f = 0.7;
  const double shift = damped ? 0.3 : 0;
  const double weight = damped ? 0.5 : 1;
  Matrix expected = oldest;  // the cells beyond the row must stay as they are
  for (Index m = kMargin; m < kMargin + length; ++m) {
    Vector force = Vector::Zero(orbitals);
    for (const auto& [hop, block] : hoppings) force -= block * a.row(m + hop.m).transpose();
    const double gamma = damped ? std::max(damping[m], 0.1) : 0;
    for (Index p = 0; p < orbitals; ++p) {
      expected(m, p) = weight * ((2 - f * f * shift * (shift - gamma)) * a(m, p) +
                                 f * f * (damped ? stiffness(m, p) : 1) * force[p] +
                                 f * (2 * shift - gamma) * (next(m, p) - previous(m, p))) -
                       oldest(m, p);
    }
  }
  const std::array<Lines<Real>, 5> in{split_parts<Real>(a), split_parts<Real>(next),
                                      split_parts<Real>(previous), stiffness.cast<Real>(),
                                      damping.cast<Real>()};
  for (const InstructionSet set : supported_instruction_sets()) {
    Lines<Real> found = split_parts<Real>(oldest);
    SplitStencil<Real>(hoppings, pitch, 0, set)
        .recur({&in[0](kMargin), &found(kMargin), &in[1](kMargin), &in[2](kMargin),
                damped ? &in[3](kMargin) : nullptr, damped ? &in[4](kMargin) : nullptr, 0.1, f,
                shift, weight},
               length);
    EXPECT_LT(distance(found.template cast<Complex>(), split_parts<double>(expected)),
              20 * std::numeric_limits<Real>::epsilon())
        << name_of(set) << ", " << orbitals << " orbitals, " << length << " cells";
  }
}

TEST(KernelsSplitStencil, TakesAStepAtEveryLengthAndNumberOfOrbitals) {
  for (Index length = 1; length < 135; ++length) {
    for (const bool damped : {false, true}) {
      check_second_order_step<double>(1 + length % 9, length, damped);
      check_second_order_step<float>(1 + length % 9, length, damped);
    }
  }
}

template <class Real>
void check_sums(Index length) {
  constexpr Index kOrbitals = 3;
  SumRow<Real> row{{}, {}, length, {{{1, -2, 3, 0.5}, {0, 1, 0.25, -1}}}, {0x1p-200, 4}};
  std::array<Lines<Real>, kTermsInSum> terms;
  const std::array<Matrix, 2> before{row.scales[0] * random_matrix(8, length, kOrbitals),
                                     random_matrix(9, length, kOrbitals)};
  std::array expected = before;
  for (int k = 0; k < kTermsInSum; ++k) {
    const Matrix term = random_matrix(k, length, kOrbitals);
    terms[k] = split_parts<Real>(term);
    row.terms[k] = terms[k].data();
    for (const int h : {0, 1}) expected[h] += row.scales[h] * row.weights[h][k] * term;
  }
  for (const InstructionSet set : supported_instruction_sets()) {
    std::array sums = before;
    row.sums = {sums[0].data(), sums[1].data()};
    SplitStencil<Real>(patterned_hoppings(kOrbitals), length, 0, set).add(row, length);
    for (const int h : {0, 1})
      EXPECT_LT(distance(sums[h], expected[h]) / row.scales[h],
                20 * std::numeric_limits<Real>::epsilon())
          << name_of(set) << ", " << length;
  }
}

TEST(KernelsSplitStencil, AddsSplitTermsToComplexSums) {
  for (Index length = 1; length < 40; ++length) {
    check_sums<double>(length);
    check_sums<float>(length);
  }
}

}  // namespace
}  // namespace gyrowave::evolve

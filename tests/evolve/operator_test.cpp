#include <gtest/gtest.h>

#include "gyrowave/evolve/lattice/electric_field.hpp"
#include "gyrowave/evolve/lattice/wave_operator.hpp"
#include "support/assembled.hpp"
#include "support/fixtures.hpp"

namespace gyrowave::evolve {
namespace {

using namespace fixtures;

/// A Field of this rank's part of a vector that is in the order of /amplitude.
Field scattered(const Domain& domain, const Vector& whole) {
  Field field = domain.make_field();
  for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
    if (domain.layout().is_free(site))
      field.view()(site.cell, site.orbital) = whole[flat_index(domain.layout(), site)];
  });
  return field;
}

TEST(EvolveParallel, StencilEqualsTheAssembledMatrix) {
  // The shapes give cuts both ways, tiles thinner than the reach, and empty tiles.
  int seed = 0;
  for (const Cell half : {Cell{0, 0}, {1, 4}, {6, 1}, {14, 0}, {37, 1}, {21, 4}}) {
    Settings settings;
    settings.half_length = half.m;
    settings.half_width = half.n;
    settings.cut = {0.4, 0.7};
    settings.defects = {{{0.5, 3}, {-1, 0.2}}};
    ++seed;
    settings.periodic = seed % 3 != 0;
    const Domain domain(
        world(), {random_model(seed, 1 + seed % 3, seed % 2 == 0 ? 1.1 : 2.3, false), settings});
    const Vector a = random_matrix(seed, domain.layout().cells().cells() * domain.orbitals(), 1);
    Vector expected = Vector::Zero(a.size());
    for_each_entry(domain.layout(),
                   [&](Index i, Index j, Complex value) { expected[i] -= value * a[j]; });
    for (const InstructionSet set : supported_instruction_sets()) {
      const Field out = domain.make_field();
      WaveOperator(domain, set).apply(scattered(domain, a), out.view());
      double error = 0;
      for_each_site(domain.tile(), domain.orbitals(), [&](Site site) {
        error += std::abs(out.view()(site.cell, site.orbital) -
                          expected[flat_index(domain.layout(), site)]);
      });
      EXPECT_LT(error, 1e-11) << name_of(set) << ", seed " << seed;
    }
  }
}

TEST(EvolveParallel, ElectricFieldIsTheSumOfTheOrbitals) {
  Settings settings;
  settings.half_length = 3;
  settings.half_width = 2;
  const Domain domain(world(), {random_model(5, 2, 1, true), settings});
  const Vector a = random_matrix(6, domain.layout().cells().cells() * 2, 1);
  const auto exact = [&](const Vec2& r) {
    Complex sum = 0;
    for_each_site(domain.layout().cells(), 2, [&](Site site) {
      const double d = (r - domain.model().position(site.cell, site.orbital)).norm();
      if (domain.layout().is_free(site))
        sum += a[flat_index(domain.layout(), site)] * std::exp(-d * d / 0.18);
    });
    return sum;
  };
  const wannier::Functions functions = gaussian_functions(domain.model(), 0.3);
  const Field field = scattered(domain, a);
  const Vec2 corner =
      Cell{domain.tile().columns.begin, domain.tile().rows.begin}.vec() - Vec2(0.5, 0.5);
  const Matrix samples = electric_field(domain, functions, field.view(), domain.tile(), 4);
  const Matrix expected =
      Matrix::NullaryExpr(samples.rows(), samples.cols(), [&](Index i, Index j) {
        return exact(domain.model().lattice.position(Vec2(corner + Cell{i, j}.vec() / 4)));
      });
  EXPECT_LT(distance(samples, expected), 1e-7);
  const Vec2 point(0.437, -0.212);
  std::array probe{field_at(domain, functions, point)(field.view())};
  world().sum(probe);
  EXPECT_LT(std::abs(probe[0] - exact(point)), 1e-4);
}

}  // namespace
}  // namespace gyrowave::evolve

#include "gyrowave/evolve/lattice/electric_field.hpp"

#include "gyrowave/evolve/grid/halo.hpp"

namespace gyrowave::evolve {

Matrix electric_field(const Domain& domain, const wannier::Functions& functions, const ConstView& a,
                      const Rectangle& cells, Index samples) {
  constexpr Index kFine = wannier::Functions::kSamples;
  const Rectangle& tile = domain.tile();
  const Cell margin{functions.radius, functions.radius};
  const Field wide(tile, domain.orbitals(), margin);
  Halo halo(domain.tiling(), domain.orbitals(), margin);
  copy(a, wide.view(), tile);
  halo.start(wide.view());
  halo.finish(wide.view());

  // What each nearby site adds to the samples of the home cell.
  std::vector<Site> nearby;
  for_each_site(Rectangle{{0, 1}, {0, 1}}.grown(margin), domain.orbitals(),
                [&](Site site) { nearby.push_back(site); });
  Matrix weights(samples * samples, std::ssize(nearby));
  for (Index s = 0; s < weights.cols(); ++s) {
    const Cell first = margin - nearby[s].cell;
    const auto along = [&](Index cell) {
      return Eigen::seqN(cell * kFine, samples, kFine / samples);
    };
    weights.col(s) = functions.values[nearby[s].orbital](along(first.m), along(first.n)).reshaped();
  }

  const Index length = cells.columns.size();
  Matrix field(length * samples, cells.rows.size() * samples);
  Matrix amplitudes(length, weights.cols());
  for (Index row = 0; row < cells.rows.size() && length > 0; ++row) {
    const Cell first{cells.columns.begin, cells.rows.begin + row};
    for (Index s = 0; s < weights.cols(); ++s) {
      amplitudes.col(s) =
          Eigen::Map<const Vector>(&wide.view()(first + nearby[s].cell, nearby[s].orbital), length);
    }
    const Matrix by_cell = weights * amplitudes.transpose();
    for (Index m = 0; m < length; ++m) {
      field.block(m * samples, row * samples, samples, samples) =
          by_cell.col(m).reshaped(samples, samples);
    }
  }
  return field;
}

Complex Functional::operator()(const ConstView& a) const {
  Complex sum = 0;
  for (const auto& [site, weight] : terms) sum += weight * a(site.cell, site.orbital);
  return sum;
}

void Functional::add(const Domain& domain, Site site, Complex weight) {
  site.cell = domain.layout().home(site.cell);
  if (domain.tile().contains(site.cell)) terms.emplace_back(site, weight);
}

Functional field_at(const Domain& domain, const wannier::Functions& functions, const Vec2& point) {
  const Vec2 fraction = domain.model().lattice.fraction(point);
  const Cell home = Cell::nearest((fraction.array() + 0.5).floor());
  const Rectangle near = Rectangle{{home.m, home.m + 1}, {home.n, home.n + 1}}.grown(
      {functions.radius, functions.radius});
  Functional functional;
  for_each_site(near, domain.orbitals(), [&](Site site) {
    functional.add(domain, site, functions.at(site.orbital, fraction - site.cell.vec()));
  });
  return functional;
}

}  // namespace gyrowave::evolve

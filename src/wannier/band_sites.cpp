#include "gyrowave/wannier/band_sites.hpp"

#include <algorithm>

#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::wannier {

namespace {

/// The pivots of a QR factorisation of the modes at Γ, sampled over the cell: one point a band.
std::vector<Vec2> selected_columns(const crystal::Crystal& crystal,
                                   const bands::ReducedBasis& solver) {
  constexpr zone::Mesh kGrid{Functions::kSamples};
  const auto position = [&](Index i) {
    return crystal.lattice.position(Vec2(kGrid.k(i) - Vec2(0.5, 0.5)));
  };
  Matrix modes = basis_in_cell(solver) * solver.states(Vec2::Zero()).vectors;
  for (Index i = 0; i < modes.rows(); ++i)
    modes.row(i) *= std::sqrt(crystal.at(position(i)).epsilon);
  std::vector<Vec2> points;
  while (std::ssize(points) < modes.cols()) {
    // Points that a symmetry relates tie; the first of them is taken, whatever the rounding.
    const RealVector weights = modes.rowwise().squaredNorm();
    const double largest = weights.maxCoeff();
    const Index pivot = std::find_if(weights.begin(), weights.end(),
                                     [&](double weight) { return weight > 0.999 * largest; }) -
                        weights.begin();
    points.push_back(position(pivot));
    const Vector unit = modes.row(pivot).adjoint().normalized();
    modes -= Vector(modes * unit) * unit.adjoint();
  }
  return points;
}

/// The mean of a point's images that lie within `near` of it, which their symmetries keep in place.
Vec2 on_nearby_symmetry(const Lattice& lattice, const crystal::SpaceGroup& group, Vec2 point,
                        double near) {
  // Each mean brings the images closer, so that more of them may count in the next.
  constexpr int kPasses = 40;
  for (int pass = 0; pass < kPasses; ++pass) {
    Vec2 sum = Vec2::Zero();
    double count = 0;
    for (const crystal::Operation& g : group) {
      for (const Cell cell : lattice.cells_near(point - g(point), near)) {
        sum += g(point) + lattice.position(cell);
        ++count;
      }
    }
    point = sum / count;
  }
  return point;
}

}  // namespace

std::vector<Site> sites_from_bands(const crystal::Crystal& crystal,
                                   const crystal::SpaceGroup& group,
                                   const bands::ReducedBasis& solver) {
  std::vector<Site> sites = geometric_sites(crystal);
  for (Site& site : sites) ++site.highest_l;
  for (const crystal::Rod& rod : crystal.rods) sites.push_back({rod.centre, 1, 0.5 * rod.radius});

  // The distance between orbitals if each of the solver's bands had one.
  const double spacing = std::sqrt(crystal.lattice.area() / static_cast<double>(solver.bands()));
  for (const Vec2& column : selected_columns(crystal, solver)) {
    const Vec2 point = on_nearby_symmetry(crystal.lattice, group, column, 0.8 * spacing);
    const auto is_taken = [&](const Site& site) {
      return std::ranges::any_of(group, [&](const crystal::Operation& g) {
        return !crystal.lattice.cells_near(g(site.centre) - point, 0.25 * spacing).empty();
      });
    };
    if (std::ranges::none_of(sites, is_taken)) sites.push_back({point, 0, 0.5 * spacing});
  }
  return sites;
}

}  // namespace gyrowave::wannier

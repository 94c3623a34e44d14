#include "gyrowave/wannier/band_sites.hpp"

#include <algorithm>

#include "gyrowave/wannier/orbitals.hpp"

namespace gyrowave::wannier {

namespace {

/// SCDM: one point for each band, at which the modes at Γ are large and linearly independent. The
/// points are the pivots of a pivoted QR factorisation of √ε E, sampled over the cell.
std::vector<Vec2> selected_columns(const crystal::Crystal& crystal,
                                   const bands::CrystalSolver& solver) {
  constexpr zone::Mesh kGrid{Functions::kSamples};
  // Points that a symmetry relates have equal weights but for rounding. All weights above this
  // share of the largest count as equal, and the first is taken, so that rounding does not decide.
  constexpr double kTie = 0.999;
  const auto position = [&](Index i) {
    return crystal.lattice.position(Vec2(kGrid.k(i) - Vec2(0.5, 0.5)));
  };
  Matrix modes = basis_in_cell(solver) * solver.states(Vec2::Zero()).vectors;
  for (Index i = 0; i < modes.rows(); ++i)
    modes.row(i) *= std::sqrt(crystal.at(position(i)).epsilon);
  std::vector<Vec2> points;
  while (std::ssize(points) < modes.cols()) {
    const RealVector weights = modes.rowwise().squaredNorm();
    const double largest = weights.maxCoeff();
    const Index pivot = std::find_if(weights.begin(), weights.end(),
                                     [&](double weight) { return weight > kTie * largest; }) -
                        weights.begin();
    points.push_back(position(pivot));
    const Vector unit = modes.row(pivot).adjoint().normalized();
    modes -= Vector(modes * unit) * unit.adjoint();
  }
  return points;
}

/// Moves a point onto a nearby mirror line or centre of rotation. The point is replaced by the mean
/// of its images within the distance `near`, since a mirror or rotation leaves such a mean in
/// place.
Vec2 on_nearby_symmetry(const Lattice& lattice, const crystal::SpaceGroup& group, Vec2 point,
                        double near) {
  // Averaging brings the images closer together, so that more of them may be near in the next pass.
  // Passes are cheap, and their number is simply generous.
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
                                   const bands::CrystalSolver& solver) {
  // The width of the extra Gaussians on a rod, as a share of its radius. They are narrower than the
  // usual ones, so that the difference of the two has a radial node.
  constexpr double kNarrowWidth = 0.5;
  // The next three are in units of `spacing`, the size of one orbital.
  constexpr double kSameImage = 0.8;  // images this close would overlap, and are merged
  constexpr double kSameSite = 0.25;  // a point this close to a site adds nothing new
  constexpr double kWidth = 0.5;      // of the Gaussian, so that it reaches halfway to the next

  std::vector<Site> sites = geometric_sites(crystal);
  for (Site& site : sites) ++site.highest_l;
  for (const crystal::Rod& rod : crystal.rods)
    sites.push_back({rod.centre, 1, kNarrowWidth * rod.radius});

  // The distance between orbitals if each of the solver's bands had one.
  const double spacing = std::sqrt(crystal.lattice.area() / static_cast<double>(solver.bands()));
  for (const Vec2& column : selected_columns(crystal, solver)) {
    const Vec2 point = on_nearby_symmetry(crystal.lattice, group, column, kSameImage * spacing);
    const auto is_taken = [&](const Site& site) {
      return std::ranges::any_of(group, [&](const crystal::Operation& g) {
        return !crystal.lattice.cells_near(g(site.centre) - point, kSameSite * spacing).empty();
      });
    };
    if (std::ranges::none_of(sites, is_taken)) sites.push_back({point, 0, kWidth * spacing});
  }
  return sites;
}

}  // namespace gyrowave::wannier

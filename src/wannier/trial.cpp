#include "gyrowave/wannier/trial.hpp"

#include <algorithm>
#include <optional>

namespace gyrowave::wannier {
namespace {

using crystal::same_site;

struct Site {
  Vec2 centre;
  int highest_l = 0;
  double width = 0;
};

/// The centre of the circle through 0, p and q; empty if they lie on a line.
std::optional<Vec2> circumcentre(const Vec2& p, const Vec2& q) {
  const double twice_area = p[0] * q[1] - p[1] * q[0];
  if (std::abs(twice_area) < 1e-6) return std::nullopt;
  return (p.squaredNorm() * Vec2(q[1], -q[0]) - q.squaredNorm() * Vec2(p[1], -p[0])) /
         (2 * twice_area);
}

/// The corners of the rods' Voronoi cells, and the middles of the Delaunay edges.
std::pair<std::vector<Vec2>, std::vector<Vec2>> voids_and_bonds(const crystal::Crystal& crystal) {
  std::vector<Vec2> voids;
  std::vector<Vec2> bonds;
  const double range = 1.01 * crystal.lattice.vectors().colwise().norm().sum();
  for (const crystal::Rod& rod : crystal.rods) {
    std::vector<Vec2> others;  // relative to the rod
    for (const crystal::Rod& other : crystal.rods) {
      for (const Cell cell : crystal.lattice.cells_near(rod.centre - other.centre, range)) {
        others.emplace_back(other.centre + crystal.lattice.position(cell) - rod.centre);
      }
    }
    for (std::size_t i = 0; i < others.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const std::optional<Vec2> centre = circumcentre(others[i], others[j]);
        if (!centre || centre->norm() > range / 2) continue;
        const auto inside = [&](const Vec2& r) {
          return (r - *centre).norm() < centre->norm() - 1e-4;
        };
        if (std::ranges::any_of(others, inside)) continue;
        voids.emplace_back(rod.centre + *centre);
        for (const std::size_t end : {i, j}) bonds.emplace_back(rod.centre + others[end] / 2);
      }
    }
  }
  return {voids, bonds};
}

std::vector<Site> candidate_sites(const crystal::Crystal& crystal) {
  const Lattice& lattice = crystal.lattice;
  const auto rod_count = static_cast<double>(crystal.rods.size());
  const double scale = std::sqrt(lattice.area() / rod_count);
  std::vector<Site> sites;
  Vec2 middle = Vec2::Zero();
  const auto add = [&](const Site& site) {
    if (std::ranges::none_of(
            sites, [&](const Site& s) { return same_site(lattice, s.centre, site.centre); })) {
      sites.push_back(site);
    }
  };
  for (const crystal::Rod& rod : crystal.rods) {
    add({rod.centre, 2, std::max(0.15 * scale, 0.8 * rod.radius)});
    middle += rod.centre / rod_count;
  }
  const auto [voids, bonds] = voids_and_bonds(crystal);
  for (const auto& [points, highest_l] : {std::pair{voids, 1}, std::pair{bonds, 0}}) {
    // A site belongs to the cell for which its fractions, from the rods' middle, are in [−½, ½).
    std::vector<Vec2> home;
    for (const Vec2& r : points) {
      const Vec2 cell = (lattice.fraction(r - middle).array() + 0.5 + 1e-4).floor();
      home.emplace_back(r - lattice.position(cell));
    }
    std::ranges::stable_sort(
        home, {}, [&](const Vec2& r) { return Cell::nearest(1e3 * lattice.fraction(r)); });
    for (const Vec2& r : home) add({r, highest_l, 0.22 * scale});
  }
  return sites;
}

}  // namespace

std::vector<Shell> candidate_shells(const crystal::Crystal& crystal) {
  const crystal::Rotation rotation = crystal::find_rotation(crystal);
  const std::vector<Site> sites = candidate_sites(crystal);
  std::vector<std::vector<Site>> orbits;
  std::vector<bool> taken(sites.size(), false);
  for (std::size_t first = 0; first < sites.size(); ++first) {
    if (taken[first]) continue;
    orbits.emplace_back();
    Vec2 image = sites[first].centre;
    for (int turn = 0; turn < rotation.order; ++turn, image = rotation(image)) {
      for (std::size_t i = first; i < sites.size(); ++i) {
        if (taken[i] || !same_site(crystal.lattice, image, sites[i].centre)) continue;
        taken[i] = true;
        orbits.back().push_back(sites[i]);
      }
    }
  }

  // Angles count from a₁; the p orbitals lie along the diagonals, as in the paper.
  const double a1 = std::atan2(crystal.lattice.vectors()(1, 0), crystal.lattice.vectors()(0, 0));
  const std::array<std::vector<double>, 3> angles{{{0}, {kPi / 4, -kPi / 4}, {kPi / 4, 0}}};
  std::vector<Shell> shells;
  for (int l = 0; l <= 2; ++l) {
    // The rotation mixes the two orbitals of a pair unless it only changes their sign.
    const bool mixes = (2 * l) % rotation.order != 0;
    for (const std::vector<Site>& orbit : orbits) {
      if (l > orbit.front().highest_l) continue;
      for (std::size_t i = 0; i < angles[l].size(); ++i) {
        if (i == 0 || !mixes) shells.emplace_back();
        for (const Site& site : orbit) {
          shells.back().push_back({site.centre, l, a1 + angles[l][i], site.width});
        }
      }
    }
  }
  return shells;
}

Matrix bloch_sums(const bands::PlaneWaves& waves, const std::vector<Trial>& trials, const Vec2& k) {
  const RealMatrix q = waves.wave_vectors(k);
  Matrix sums = Matrix::Zero(waves.size(), std::ssize(trials));
  for (Index j = 0; j < sums.cols(); ++j) {
    const Trial& trial = trials[j];
    const Complex turn = trial.width * phase(-trial.angle);
    for (Index i = 0; i < sums.rows(); ++i) {
      const Complex z = Complex(q(i, 0), q(i, 1)) * turn;
      if (std::norm(z) > 80) continue;
      // The Fourier transform is (−i)ˡ Re(zˡ) exp(−|z|²/2) exp(−iq·centre).
      Complex power = 1;
      for (int n = 0; n < trial.l; ++n) power *= z;
      sums(i, j) = power.real() * std::exp(-std::norm(z) / 2) *
                   phase(-q.row(i).dot(trial.centre) - trial.l * kPi / 2);
    }
  }
  return sums;
}

std::vector<Matrix> project(const parallel::Communicator& comm, const bands::ReducedBasis& solver,
                            const std::vector<zone::BlochStates>& states,
                            const std::vector<Trial>& trials) {
  const bands::MaxwellOperator& maxwell = solver.maxwell();
  // Norms taken at Γ are the same for trials that the rotation maps into each other.
  const Matrix at_gamma = bloch_sums(maxwell.waves(), trials, Vec2::Zero());
  const RealVector scale = Matrix(at_gamma.adjoint() * maxwell.mass(at_gamma))
                               .diagonal()
                               .real()
                               .cwiseSqrt()
                               .cwiseInverse();
  // BLAS copies the basis for each product, so several points share one.
  constexpr Index kBatch = 12;
  const Index count = std::ssize(trials);
  const auto project_batch = [&](Index batch) {
    const auto points = std::span(states).subspan(
        batch * kBatch, std::min(kBatch, std::ssize(states) - batch * kBatch));
    Matrix sums(at_gamma.rows(), count * std::ssize(points));
    for (Index i = 0; i < std::ssize(points); ++i)
      sums.middleCols(i * count, count) =
          bloch_sums(maxwell.waves(), trials, points[i].k) * scale.asDiagonal();
    const Matrix on_basis = solver.weighted_vectors().adjoint() * sums;
    std::vector<Matrix> found;
    for (Index i = 0; i < std::ssize(points); ++i)
      found.emplace_back(points[i].vectors.adjoint() * on_basis.middleCols(i * count, count));
    return found;
  };
  std::vector<Matrix> all;
  for (const auto& found : comm.map((std::ssize(states) + kBatch - 1) / kBatch, project_batch))
    all.insert(all.end(), found.begin(), found.end());
  return all;
}

}  // namespace gyrowave::wannier

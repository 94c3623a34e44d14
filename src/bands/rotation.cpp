#include "gyrowave/bands/rotation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/crystal/space_group.hpp"
#include "gyrowave/zone/symmetry_points.hpp"

namespace gyrowave::bands {
namespace {

/// The image of k under the rotation by 2π turns/order.
Vec2 turned_wave_vector(const Lattice& lattice, const Vec2& k, int order, int turns = 1) {
  Vec2 q = lattice.wave_vector(k);
  for (int turn = 0; turn < turns; ++turn) q = crystal::Rotation{order}.matrix() * q;
  return lattice.vectors().transpose() * q / kTwoPi;
}

/// The points of high symmetry that some power of the rotation leaves unchanged, without levels.
std::vector<SymmetryPoint> invariant_points(const Lattice& lattice, int order) {
  // The points' coordinates are halves and thirds, so distinct ones are much further apart.
  constexpr double kSamePoint = 0.01;
  std::vector<SymmetryPoint> points;
  for (const zone::NamedPoint& point : zone::symmetry_points(lattice)) {
    const auto turns_onto_point = [&](const Vec2& k) {
      int found = 0;
      for (int turns = 0; turns < order; ++turns) {
        const Vec2 apart = turned_wave_vector(lattice, k, order, turns) - point.k;
        if ((apart - Cell::nearest(apart).vec()).norm() < kSamePoint) ++found;
      }
      return found;
    };
    const int own_order = turns_onto_point(point.k);
    const bool repeats = std::ranges::any_of(
        points, [&](const SymmetryPoint& earlier) { return turns_onto_point(earlier.k) > 0; });
    if (own_order > 1 && !repeats) points.push_back({point.name, point.k, own_order, {}});
  }
  return points;
}

/// The complete levels among the lowest `count` bands, given the rotation's matrix in the states.
std::vector<Level> find_levels(const zone::BlochSolver& solver, const zone::BlochStates& states,
                               const Matrix& rotation, int order, Index count) {
  // The discretisation breaks the symmetry slightly, and may split a level and mix its modes. So a
  // level ends only where the rotation maps it onto itself, with no more than this weight lost.
  constexpr double kMostLostWeight = 0.1;
  const Vector f = solver.scale().frequencies(states.eigenvalues);
  std::vector<Level> levels;
  for (Index first = 0, end = 1; end <= count; ++end) {
    const Index size = end - first;
    const Matrix block = rotation.block(first, first, size, size);
    if (zone::are_touching(solver, f[end - 1], f[end], std::abs(f[end])) ||
        static_cast<double>(size) - block.squaredNorm() > kMostLostWeight)
      continue;
    Level level{{first + 1, end}, f.segment(first, size).real().mean(), {}};
    for (const Complex value : eigenvalues_general(block)) {
      const auto m = static_cast<int>(std::lround(std::arg(value) * order / kTwoPi));
      level.m.push_back(2 * m <= -order ? m + order : m);
    }
    std::ranges::sort(level.m);
    levels.push_back(std::move(level));
    first = end;
  }
  return levels;
}

}  // namespace

crystal::Rotation choose_rotation(const crystal::Crystal& crystal,
                                  const std::optional<Vec2>& centre) {
  crystal::SpaceGroup group = crystal::space_group(crystal);
  std::erase_if(group, [](const crystal::Operation& g) { return g.reverses_time || g.reflects(); });
  const auto about = [&](const Vec2& point) {
    const auto order = std::ranges::count_if(group, [&](const crystal::Operation& g) {
      return crystal::cell_between(crystal.lattice, point, g(point)).has_value();
    });
    return crystal::Rotation{static_cast<int>(order), point};
  };

  std::vector<Vec2> candidates = crystal.rod_centres();
  candidates.insert(candidates.begin(), Vec2::Zero());
  for (const crystal::Operation& g : group) {
    // In complex numbers, z → turn z + shift has the fixed point shift/(1 − turn).
    const Complex turn(g.matrix(0, 0), g.matrix(1, 0));
    if (std::abs(1.0 - turn) < 0.5) continue;  // a translation; the least turn, 60°, gives 1
    const Complex fixed = Complex(g.shift[0], g.shift[1]) / (1.0 - turn);
    candidates.emplace_back(fixed.real(), fixed.imag());
  }
  crystal::Rotation highest;
  for (const Vec2& candidate : candidates) {
    if (const crystal::Rotation found = about(candidate); found.order > highest.order)
      highest = found;
  }
  if (highest.order == 1) {
    throw InputError("bands.rotation_eigenvalues",
                     "no rotation maps this crystal onto itself; for one to be found, the lattice "
                     "vectors and the rods' centres must be right to four digits");
  }
  if (!centre) return highest;
  if (crystal.rods.empty()) return {highest.order, *centre};  // uniform, so any centre serves
  crystal::Rotation chosen = about(*centre);
  if (chosen.order > 1) return chosen;
  throw InputError(
      "bands.rotation_centre",
      fmt::format("no rotation about ({:g}, {:g}) maps the crystal onto itself; one of "
                  "order {} does about ({:.5f}, {:.5f})",
                  (*centre)[0], (*centre)[1], highest.order, highest.centre[0], highest.centre[1]));
}

void refuse_rotation_of_model(const Settings& settings) {
  if (!settings.rotation_eigenvalues) return;
  throw InputError("bands.rotation_eigenvalues",
                   "they need a crystal; an imported model does not say how its orbitals rotate");
}

RotationEigenvalues rotation_eigenvalues(const parallel::Communicator& comm,
                                         const CrystalSolver& solver,
                                         const crystal::Rotation& rotation, Index count) {
  std::vector<SymmetryPoint> points = invariant_points(solver.lattice(), rotation.order);
  const std::vector<zone::BlochStates> states =
      comm.map(std::ssize(points), [&](Index i) { return solver.states(points[i].k); });
  const std::vector<Matrix> matrices = comm.map(std::ssize(points), [&](Index i) {
    return solver.rotation_matrix(states[i], {points[i].order, rotation.centre});
  });
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i].levels = find_levels(solver, states[i], matrices[i], points[i].order, count);
  return {rotation.order, rotation.centre, std::move(points)};
}

void write_rotation(io::File& file, const RotationEigenvalues& rotation, Index count) {
  std::vector<Vec2> k;
  std::vector<Index> orders;
  std::string labels;
  Matrix eigenvalues = Matrix::Zero(count, std::ssize(rotation.points));
  for (const SymmetryPoint& point : rotation.points) {
    for (const Level& level : point.levels) {
      Index band = level.bands.first - 1;
      for (const int m : level.m) eigenvalues(band++, std::ssize(k)) = point.eigenvalue(m);
    }
    k.push_back(point.k);
    orders.push_back(point.order);
    labels += (labels.empty() ? "" : " ") + point.name;
  }
  file.write("rotation/centre", {2}, rotation.centre.data(), "a");
  file.write("rotation/k", k, "reciprocal vectors");
  file.set_text("rotation/k", "labels", labels);
  file.write("rotation/order", orders, "1");
  file.write("rotation/eigenvalues", {eigenvalues.cols(), count}, eigenvalues.data(), "1");
}

}  // namespace gyrowave::bands

#include "gyrowave/zone/suspects.hpp"

#include <limits>

#include "gyrowave/core/random.hpp"
#include "gyrowave/zone/gaps.hpp"

namespace gyrowave::zone {
namespace {

/// For a single state, an overlap of 0.8. The flux through a plaquette is then well below π.
constexpr double kLargestTurn = 0.36;
/// A steep band may cross a few flat ones inside a plaquette, so this many on each side are tried.
constexpr Index kBandsNearby = 4;
/// The distance between two bands may dip this many times as far as a parabola through its samples.
constexpr double kDipMargin = 3;

/// Item b is the weight that the lowest b states at one end of a link have on the higher states at
/// the other: b − Σ|overlap|² over the leading b × b block.
Matrix turns_of(const BlochSolver& solver, const BlochStates& from, const BlochStates& to,
                const Vec2& step) {
  const std::vector<BandGroup> all{{0, solver.bands(), true, {}}};
  const Matrix overlap = solver.overlap(orthonormal_groups(solver, from, all),
                                        orthonormal_groups(solver, to, all), step);
  const RealMatrix weights = overlap.cwiseAbs2();
  Matrix turns = Matrix::Zero(overlap.rows() + 1, 1);
  for (Index b = 0; b < overlap.rows(); ++b)
    turns(b + 1) = turns(b) + 1.0 - weights.col(b).head(b + 1).sum() - weights.row(b).head(b).sum();
  return turns;
}

}  // namespace

Mesh mesh_for_states(const parallel::Communicator& comm, const BlochSolver& solver,
                     const Mesh& mesh, const Matrix& frequencies) {
  constexpr Index kProbes = 7;
  constexpr Index kLargestFactor = 32;
  std::vector<Index> gaps;
  for (Index n = 1; n < frequencies.rows(); ++n) {
    if (!are_touching(solver, frequencies.row(n - 1).real().maxCoeff(),
                      frequencies.row(n).real().minCoeff(), frequencies.row(n).cwiseAbs().mean()))
      gaps.push_back(n);
  }
  if (gaps.empty()) return mesh;
  // The median over some k, for the gap at which it is largest.
  const auto usual_turn = [&](int axis, Index factor) {
    const Vec2 step = mesh.step()[axis] / static_cast<double>(factor) * Vec2::Unit(axis);
    const std::vector<Matrix> turns = comm.map(kProbes, [&](Index i) {
      const Vec2 k(hashed_uniform({i, 0}), hashed_uniform({i, 1}));
      return turns_of(solver, solver.states(k), solver.states(k + step), step);
    });
    double largest = 0;
    for (const Index below : gaps) {
      std::array<double, kProbes> sample{};
      for (Index i = 0; i < kProbes; ++i) sample[i] = turns[i](below).real();
      std::ranges::sort(sample);
      largest = std::max(largest, sample[kProbes / 2]);
    }
    return largest;
  };
  const auto factor_along = [&](int axis) {
    Index factor = 1;
    if (usual_turn(axis, factor) <= kLargestTurn) return factor;
    // A band between two gaps has the turns of both.
    do {
      factor += 1 + factor / 4;
    } while (factor < kLargestFactor && usual_turn(axis, factor) > kLargestTurn / 2);
    return factor;
  };
  const Cell factors{factor_along(0), factor_along(1)};
  // What the two directions have in common is left to the quartering, which keeps to a budget.
  const Index common = std::min(factors.m, factors.n);
  return {factors.m / common * mesh.size, 0, factors.n / common * mesh.rows()};
}

double SuspectFinder::distance(const Eigen::Map<const Vector>& frequencies, Index lower,
                               Index upper) const {
  const Scale scale = mesh_.solver().scale();
  return (scale.eigenvalue(frequencies[upper]) - scale.eigenvalue(frequencies[lower])).real();
}

std::pair<Cell, double> SuspectFinder::closest_corner(const Plaquette& plaquette,
                                                      Index below) const {
  std::pair closest{plaquette.corner, std::numeric_limits<double>::infinity()};
  for (const Cell node : plaquette.corners()) {
    const double apart = distance(mesh_.frequencies(node), below - 1, below);
    if (apart < closest.second) closest = {node, apart};
  }
  return closest;
}

// Inside a plaquette, a parabola falls below the lowest corner by at most an eighth of the sum of
// its second differences along the two sides.
bool SuspectFinder::may_cross(const Plaquette& plaquette, Index below) const {
  const Index side = plaquette.side;
  const bool on_mesh = side == kMeshStep;
  const Cell first = on_mesh ? plaquette.corner - Cell{side, side} : plaquette.whole().corner;
  const Index width = on_mesh ? 4 : 3;
  std::vector<Eigen::Map<const Vector>> around;
  around.reserve(width * width);
  for (Index i = 0; i < width * width; ++i)
    around.push_back(mesh_.frequencies(first + Cell{i % width * side, i / width * side}));
  RealMatrix apart(width, width);
  const auto may_meet = [&](Index lower, Index upper) {
    if (lower < 0 || upper >= around.front().size()) return false;
    double least = std::numeric_limits<double>::infinity();
    for (const Cell node : plaquette.corners())
      least = std::min(least, distance(mesh_.frequencies(node), lower, upper));
    for (Index i = 0; i < apart.size(); ++i) apart(i) = distance(around[i], lower, upper);
    Vec2 second = Vec2::Zero();
    for (Index i = 1; i + 1 < width; ++i) {
      for (Index j = 0; j < width; ++j) {
        second = second.cwiseMax(Vec2(apart(i - 1, j) - 2 * apart(i, j) + apart(i + 1, j),
                                      apart(j, i - 1) - 2 * apart(j, i) + apart(j, i + 1)));
      }
    }
    return least < kDipMargin * second.sum() / 8;
  };
  for (Index j = 0; j < kBandsNearby; ++j) {
    if (may_meet(below - 1, below + j) || (j > 0 && may_meet(below - 1 - j, below))) return true;
  }
  return false;
}

Suspects SuspectFinder::among(const std::vector<Plaquette>& plaquettes, Index below) {
  const BlochSolver& solver = mesh_.solver();
  std::set<Link> links;
  for (const Plaquette& plaquette : plaquettes) {
    for (const Link& link : plaquette.links()) {
      if (!turns_.contains(mesh_.wrapped(link))) links.insert(mesh_.wrapped(link));
    }
  }
  mesh_.measure(
      links,
      [&](const Link& link, const BlochStates& from, const BlochStates& to) {
        return turns_of(solver, from, to, mesh_.k(link.span()));
      },
      turns_);

  // Where the states at the corners are alike, the bilinear interpolant of N(k) keeps most of the
  // corners' gap. N(k) itself is within `bending` of it, so a wider gap cannot close inside.
  const Vec2 sides = mesh_.k({plaquettes.front().side, plaquettes.front().side});
  const double bending = bounds_.curvature.dot(sides.cwiseAbs2());
  double unseen = 0;  // the hoppings with fewer than three samples to a period
  for (int axis = 0; axis < 2; ++axis) {
    const auto reach = static_cast<std::size_t>(1 / (3 * sides[axis]) + 1e-9);
    if (reach < bounds_.beyond[axis].size()) unseen += bounds_.beyond[axis][reach];
  }

  Suspects suspects;
  std::vector<std::pair<double, Plaquette>> dips;
  for (const Plaquette& plaquette : plaquettes) {
    const auto turns = [&](const Link& link) {
      return turns_.at(mesh_.wrapped(link))(below).real() > kLargestTurn;
    };
    const double apart = closest_corner(plaquette, below).second;
    if (std::ranges::any_of(plaquette.links(), turns)) {
      suspects.turning.push_back(plaquette);
    } else if (apart < 4 * unseen) {
      suspects.aliased.push_back(plaquette);
    } else if (apart < 4 * bending && may_cross(plaquette, below)) {
      dips.emplace_back(apart, plaquette);
    }
  }
  std::ranges::sort(dips);
  for (const auto& [apart, plaquette] : dips) suspects.dipping.push_back(plaquette);
  return suspects;
}

}  // namespace gyrowave::zone

#include "gyrowave/zone/suspects.hpp"

#include <limits>

#include "gyrowave/core/random.hpp"
#include "gyrowave/zone/gaps.hpp"

namespace gyrowave::zone {
namespace {

/// The most that a subspace may change along a link. For a single state it is an overlap of 0.8,
/// since 1 − 0.8² = 0.36. The flux through a plaquette is then well below π.
constexpr double kLargestChange = 0.36;
/// A steep band may cross a few flat ones inside a plaquette, so this many on each side are tried.
constexpr Index kBandsNearby = 4;
/// A safe margin: between its samples, the distance of two bands is allowed to dip this many times
/// as far as a parabola through them would.
constexpr double kDipMargin = 3;

/// How much the subspace of the lowest b bands changes between two k-points, in entry b. That is
/// b − Σ|overlap|² over those bands, or Σ sin²θ over the principal angles between the two
/// subspaces.
Matrix subspace_changes(const BlochSolver& solver, const BlochStates& from, const BlochStates& to,
                        const Vec2& step) {
  const std::vector<BandGroup> all{{0, solver.bands(), true, {}}};
  const Matrix overlap = solver.overlap(orthonormal_groups(solver, from, all),
                                        orthonormal_groups(solver, to, all), step);
  const RealMatrix weights = overlap.cwiseAbs2();
  Matrix changes = Matrix::Zero(overlap.rows() + 1, 1);
  for (Index b = 0; b < overlap.rows(); ++b)
    changes(b + 1) =
        changes(b) + 1.0 - weights.col(b).head(b + 1).sum() - weights.row(b).head(b).sum();
  return changes;
}

}  // namespace

Mesh mesh_for_states(const parallel::Communicator& comm, const BlochSolver& solver,
                     const Mesh& mesh, const Matrix& frequencies) {
  // A few random k are enough for a median, which ignores a narrow peak at any one of them.
  constexpr Index kProbes = 7;
  // The subdivision stops growing once it has reached this factor, which bounds the cost.
  constexpr Index kLargestFactor = 32;
  std::vector<Index> gaps;
  for (Index n = 1; n < frequencies.rows(); ++n) {
    if (!are_touching(solver, frequencies.row(n - 1).real().maxCoeff(),
                      frequencies.row(n).real().minCoeff(), frequencies.row(n).cwiseAbs().mean()))
      gaps.push_back(n);
  }
  if (gaps.empty()) return mesh;
  // The change of the subspace below a gap, over a mesh step divided by `factor`: the median over
  // the probes, for the gap at which that is largest.
  const auto typical_change = [&](int axis, Index factor) {
    const Vec2 step = mesh.step()[axis] / static_cast<double>(factor) * Vec2::Unit(axis);
    const std::vector<Matrix> changes = comm.map(kProbes, [&](Index i) {
      const Vec2 k(hashed_uniform({i, 0}), hashed_uniform({i, 1}));
      return subspace_changes(solver, solver.states(k), solver.states(k + step), step);
    });
    double largest = 0;
    for (const Index below : gaps) {
      std::array<double, kProbes> sample{};
      for (Index i = 0; i < kProbes; ++i) sample[i] = changes[i](below).real();
      std::ranges::sort(sample);
      largest = std::max(largest, sample[kProbes / 2]);
    }
    return largest;
  };
  const auto factor_along = [&](int axis) {
    Index factor = 1;
    if (typical_change(axis, factor) <= kLargestChange) return factor;
    // Grow by about a quarter at a time. Aim at half of the limit, since the changes at the gaps
    // below and above a band add up in that band.
    do {
      factor += 1 + factor / 4;
    } while (factor < kLargestFactor && typical_change(axis, factor) > kLargestChange / 2);
    return factor;
  };
  const Cell factors{factor_along(0), factor_along(1)};
  // Only the ratio is applied. Refinement that both directions need is left to the quartering of
  // plaquettes, which keeps to a budget.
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

// Whether the distance between two bands, extrapolated from the nodes around the plaquette, could
// reach zero inside it. A parabola falls below its lowest corner by at most an eighth of the sum of
// its second differences along the two sides.
bool SuspectFinder::may_cross(const Plaquette& plaquette, Index below) const {
  const Index side = plaquette.side;
  const bool on_mesh = side == kMeshStep;
  // The nodes that are sure to be solved: the 4 × 4 around a plaquette of the unrefined mesh, or
  // else the 3 × 3 of the plaquette and its siblings.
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

void SuspectFinder::measure_sides(const std::vector<Plaquette>& plaquettes) {
  const BlochSolver& solver = mesh_.solver();
  std::set<Link> links;
  for (const Plaquette& plaquette : plaquettes) {
    for (const Link& link : plaquette.links()) {
      if (!subspace_changes_.contains(mesh_.wrapped(link))) links.insert(mesh_.wrapped(link));
    }
  }
  mesh_.measure(
      links,
      [&](const Link& link, const BlochStates& from, const BlochStates& to) {
        return subspace_changes(solver, from, to, mesh_.k(link.span()));
      },
      subspace_changes_);
}

Suspects SuspectFinder::among(const std::vector<Plaquette>& plaquettes, Index below) {
  // An error in N(k) narrows a gap by up to twice its norm. A further factor of two is a margin.
  constexpr double kGapPerError = 4;
  // A hopping counts as resolved if its oscillation in k has this many samples to a period.
  constexpr double kSamplesPerPeriod = 3;
  constexpr double kRoundingSlack = 1e-9;  // so that a whole number of cells is not rounded down
  measure_sides(plaquettes);

  // Where the states at the corners are alike, the bilinear interpolant of N(k) keeps most of the
  // corners' gap. N(k) is within `interpolation_error` of it, so a much wider gap cannot close.
  const Vec2 sides = mesh_.k({plaquettes.front().side, plaquettes.front().side});
  const double interpolation_error = bounds_.curvature.dot(sides.cwiseAbs2());
  double aliasing_error = 0;  // the norm of the hoppings that are too long to be resolved
  for (int axis = 0; axis < 2; ++axis) {
    const auto reach =
        static_cast<std::size_t>(1 / (kSamplesPerPeriod * sides[axis]) + kRoundingSlack);
    if (reach < bounds_.beyond[axis].size()) aliasing_error += bounds_.beyond[axis][reach];
  }

  Suspects suspects;
  std::vector<std::pair<double, Plaquette>> crossings;
  for (const Plaquette& plaquette : plaquettes) {
    const auto changes_fast = [&](const Link& link) {
      return subspace_changes_.at(mesh_.wrapped(link))(below).real() > kLargestChange;
    };
    const double apart = closest_corner(plaquette, below).second;
    if (std::ranges::any_of(plaquette.links(), changes_fast)) {
      suspects.fast_changing.push_back(plaquette);
    } else if (apart < kGapPerError * aliasing_error) {
      suspects.aliased.push_back(plaquette);
    } else if (apart < kGapPerError * interpolation_error && may_cross(plaquette, below)) {
      crossings.emplace_back(apart, plaquette);
    }
  }
  std::ranges::sort(crossings);
  for (const auto& [apart, plaquette] : crossings) suspects.near_crossing.push_back(plaquette);
  return suspects;
}

}  // namespace gyrowave::zone

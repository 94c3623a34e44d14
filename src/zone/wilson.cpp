#include "gyrowave/zone/wilson.hpp"

#include <map>
#include "gyrowave/core/dense.hpp"
#include "gyrowave/zone/sampling.hpp"

namespace gyrowave::zone {

namespace {

/// How often a step may be halved, along a loop or between two loops. It reaches a thousandth of a
/// mesh step, and bounds the cost where the states jump.
constexpr int kMostHalvings = 10;
/// The limit where flux cells guide the loops, as for a lattice model, whose bands may come far
/// closer. It reaches the side of the smallest plaquette; see kMeshStep.
constexpr int kMostHalvingsInAModel = 42;
/// The most k-points that halving may add to one step of a loop. A jump of the states takes one for
/// each halving, so this allows a few jumps.
constexpr int kMostPointsPerStep = 200;
/// A step is halved if a singular value of its overlaps is below this. It is a safe margin, like
/// that on the links of the Berry flux.
constexpr double kLeastOverlap = 0.8;
/// The most that the sum of a group's centres may move from one loop to the next, in cells. The
/// move is known only modulo a cell, so it must stay well below a half.
constexpr double kLargestAdvance = 0.25;

/// The unitary factor in the polar decomposition of a group's overlaps, and whether all their
/// singular values reach kLeastOverlap.
std::pair<Matrix, bool> unitary_part(Matrix m) {
  const auto size = static_cast<double>(m.rows());
  if (size - m.squaredNorm() > 1 - kLeastOverlap * kLeastOverlap) {
    const Svd parts = svd(m);
    return {parts.u * parts.v_adjoint, parts.sigma.minCoeff() >= kLeastOverlap};
  }
  // No singular value is below kLeastOverlap, so the Newton-Schulz iteration converges in a few
  // products, which cost far less than the decomposition. Each step squares the defect.
  constexpr double kLastDefect = 1e-7;  // the step that starts from this ends at about 1e-14
  for (double defect = 1; defect > kLastDefect;) {
    const Matrix lacking = Matrix::Identity(m.rows(), m.rows()) - m.adjoint() * m;
    defect = lacking.norm();
    m += 0.5 * m * lacking;
  }
  return {m, true};
}

/// Which flux cells add their k₁ to the points of a loop: those that the loop crosses, or all of
/// them, so that every loop has the same points.
enum class LoopPoints { kFromCrossedCells, kFromAllCells };

/// Computes the Wilson loop along k₁ at any k₂. It reuses the states of the mesh where it can.
class LoopSolver {
 public:
  LoopSolver(const BlochSolver& solver, const MeshStates& states,
             const std::vector<BandGroup>& groups, const std::vector<FluxCell>& cells,
             LoopPoints points)
      : solver_(solver),
        mesh_(states.mesh()),
        states_(states),
        groups_(groups),
        cells_(cells),
        most_halvings_(cells.empty() ? kMostHalvings : kMostHalvingsInAModel) {
    for (Index i = 0; i <= mesh_.size; ++i)
      shared_.insert(static_cast<double>(i) / static_cast<double>(mesh_.size));
    if (points == LoopPoints::kFromCrossedCells) return;
    for (const FluxCell& cell : cells) shared_.insert(cell.k1.low);
  }

  /// The number of points that every loop has.
  Index least_points() const { return std::ssize(shared_); }

  /// Collective: the centres at each k₂.
  std::vector<RealVector> centres(const std::vector<double>& k2) const {
    std::set<Index> wanted;
    for (const Index j : states_.comm().dealt(std::ssize(k2))) {
      const std::optional<Index> row = mesh_line(k2[j], mesh_.rows());
      for (Index i = 0; row && i < mesh_.size; ++i) wanted.insert(mesh_.index({i, *row}));
    }
    const std::map<Index, BlochStates> known = states_.fetch(wanted);
    return states_.comm().map(std::ssize(k2), [&](Index j) { return centres(k2[j], known); });
  }

 private:
  /// The index i for which k is exactly i/lines, if there is one.
  static std::optional<Index> mesh_line(double k, Index lines) {
    const Index line = std::lround(k * static_cast<double>(lines));
    return static_cast<double>(line) / static_cast<double>(lines) == k ? std::optional(line)
                                                                       : std::nullopt;
  }

  /// The k₁ of a loop's points, from 0 to 1: the shared ones, and those of the cells that it
  /// crosses.
  std::set<double> points_at(double k2) const {
    std::set<double> k1 = shared_;
    for (const FluxCell& cell : cells_) {
      if (cell.k2.contains(k2 < 1 ? k2 : 0)) k1.insert(cell.k1.low);
    }
    return k1;
  }

  /// The centres from the loop at one k₂. `known` holds the states at the mesh points on it.
  RealVector centres(double k2, const std::map<Index, BlochStates>& known) const {
    const std::optional<Index> row = mesh_line(k2, mesh_.rows());
    const auto states_at = [&](double k1) {
      const std::optional<Index> column = mesh_line(k1, mesh_.size);
      return orthonormal_groups(
          solver_,
          row && column ? known.at(mesh_.index({*column, *row})) : solver_.states({k1, k2}),
          groups_);
    };
    std::vector<Matrix> loops;
    loops.reserve(groups_.size());
    for (const BandGroup& group : groups_)
      loops.emplace_back(Matrix::Identity(group.count, group.count));
    const std::set<double> k1 = points_at(k2);
    const BlochStates first = states_at(0);
    BlochStates last = first;
    for (auto from = k1.begin(), to = std::next(from); to != k1.end(); ++from, ++to) {
      BlochStates next = *to < 1 ? states_at(*to) : first;
      int points = 0;
      extend(loops, last, next, {*from, k2}, *to - *from, 0, points);
      last = std::move(next);
    }
    RealVector result = RealVector::Zero(groups_.back().first + groups_.back().count);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      auto part = result.segment(groups_[g].first, groups_[g].count);
      if (groups_[g].closed) part = eigenvalues_general(loops[g]).array().arg() / -kTwoPi;
      std::sort(part.begin(), part.end());
    }
    return result;
  }

  /// Multiplies each group's loop by its parallel transport from k to k + (step, 0). The step is
  /// halved recursively while the states at its ends differ much; `points` counts the halvings.
  void extend(std::vector<Matrix>& loops, const BlochStates& from, const BlochStates& to,
              const Vec2& k, double step, int depth, int& points) const {
    const Matrix overlap = solver_.overlap(from, to, {step, 0});
    std::vector<Matrix> factors(groups_.size());
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const BandGroup& group = groups_[g];
      if (!group.closed) continue;
      bool trusted = false;
      std::tie(factors[g], trusted) =
          unitary_part(overlap.block(group.first, group.first, group.count, group.count));
      if (trusted || depth == most_halvings_ || points == kMostPointsPerStep) continue;
      const Vec2 middle = k + Vec2(step / 2, 0);
      const BlochStates between = orthonormal_groups(solver_, solver_.states(middle), groups_);
      ++points;
      extend(loops, from, between, k, step / 2, depth + 1, points);
      extend(loops, between, to, middle, step / 2, depth + 1, points);
      return;
    }
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      if (groups_[g].closed) loops[g] = loops[g] * factors[g];
    }
  }

  const BlochSolver& solver_;
  const Mesh& mesh_;
  const MeshStates& states_;
  const std::vector<BandGroup>& groups_;
  const std::vector<FluxCell>& cells_;
  int most_halvings_;
  std::set<double> shared_;  // the k₁ that every loop has
};

/// How far the sum of a group's centres moves between two loops, reduced to within ±½ cell.
double advance(const BandGroup& group, const RealVector& from, const RealVector& to) {
  return std::remainder((to - from).segment(group.first, group.count).sum(), 1.0);
}

/// Whether two neighbouring loops, with these centres of a group, need another between them.
using IsFast = bool (*)(const BandGroup& group, const RealVector& from, const RealVector& to);

bool sum_moves_fast(const BandGroup& group, const RealVector& from, const RealVector& to) {
  return std::abs(advance(group, from, to)) > kLargestAdvance;
}

bool any_centre_moves_fast(const BandGroup& group, const RealVector& from, const RealVector& to) {
  constexpr double kLargestMove = 0.04;  // in cells; small enough for the eye to follow a curve
  // A centre that leaves the cell returns on its other side, which shifts their order cyclically.
  for (Index shift = 0; shift < group.count; ++shift) {
    double largest = 0;
    for (Index n = 0; n < group.count; ++n) {
      const double move = to[group.first + (n + shift) % group.count] - from[group.first + n];
      largest = std::max(largest, std::abs(std::remainder(move, 1.0)));
    }
    if (largest <= kLargestMove) return sum_moves_fast(group, from, to);
  }
  return true;
}

/// Bisects a range of k₂ until the flux through each part is small, and appends the cuts to `k2`.
/// Between two loops the centres move by that flux over 2π, so no winding can then be missed.
void divide_by_flux(Interval strip, const std::vector<const FluxCell*>& cells, int depth,
                    std::vector<double>& k2) {
  std::vector<const FluxCell*> inside;
  RealVector flux = RealVector::Zero(cells.front()->flux.size());
  // The estimated |flux| from the cells that lie only partly inside, in which it may be uneven.
  RealVector partial_flux = flux;
  for (const FluxCell* cell : cells) {
    const double shared = std::min(strip.high, cell->k2.high) - std::max(strip.low, cell->k2.low);
    if (shared <= 0) continue;
    inside.push_back(cell);
    if (shared == cell->k2.width()) {
      flux += cell->flux;
    } else {
      partial_flux += shared / cell->k2.width() * cell->flux.cwiseAbs();
    }
  }
  if ((flux.cwiseAbs() + partial_flux).maxCoeff() <= kTwoPi * kLargestAdvance ||
      depth == kMostHalvingsInAModel)
    return;
  k2.push_back(strip.middle());
  divide_by_flux({strip.low, strip.middle()}, inside, depth + 1, k2);
  divide_by_flux({strip.middle(), strip.high}, inside, depth + 1, k2);
}

/// Collective: the loops at these k₂, and between them wherever the centres move fast.
WilsonLoops loops_from(std::vector<double> fresh, const LoopSolver& loop_solver,
                       const std::vector<BandGroup>& groups, int handedness, IsFast is_fast) {
  std::map<double, RealVector> loops;
  for (int depth = 0; depth <= kMostHalvings && !fresh.empty(); ++depth) {
    const std::vector<RealVector> found = loop_solver.centres(fresh);
    for (std::size_t i = 0; i < fresh.size(); ++i) loops[fresh[i]] = found[i];
    fresh.clear();
    for (auto from = loops.begin(), to = std::next(from); to != loops.end(); ++from, ++to) {
      const auto needs_loop = [&](const BandGroup& group) {
        return is_fast(group, from->second, to->second);
      };
      if (std::ranges::any_of(groups, needs_loop)) fresh.push_back((from->first + to->first) / 2);
    }
  }
  WilsonLoops result{{}, RealMatrix(loops.begin()->second.size(), std::ssize(loops)), {}};
  for (const auto& [k2, centres] : loops) {
    result.centres.col(std::ssize(result.k2)) = centres;
    result.k2.push_back(k2);
  }
  for (const BandGroup& group : groups) {
    double winding = 0;
    for (Index j = 1; j < result.centres.cols(); ++j)
      winding += advance(group, result.centres.col(j - 1), result.centres.col(j));
    result.chern.push_back(group.closed ? std::optional<int>(handedness * std::lround(winding))
                                        : std::nullopt);
  }
  return result;
}

/// Collective: the loops on the rows of the mesh, and those that `cells` and `is_fast` call for.
WilsonLoops refined_loops(const BlochSolver& solver, const MeshStates& states,
                          const std::vector<BandGroup>& groups, const std::vector<FluxCell>& cells,
                          IsFast is_fast) {
  const Index rows = states.mesh().rows();
  std::vector<double> k2(rows + 1);
  for (Index j = 0; j <= rows; ++j) k2[j] = static_cast<double>(j) / static_cast<double>(rows);
  std::vector<const FluxCell*> all;
  all.reserve(cells.size());
  RealVector flux = RealVector::Zero(std::ssize(groups));
  for (const FluxCell& cell : cells) {
    all.push_back(&cell);
    flux += cell.flux;
  }
  for (Index j = 0; j < rows && !all.empty(); ++j) divide_by_flux({k2[j], k2[j + 1]}, all, 0, k2);
  const int handedness = solver.lattice().handedness();
  WilsonLoops loops =
      loops_from(k2, LoopSolver(solver, states, groups, cells, LoopPoints::kFromCrossedCells),
                 groups, handedness, is_fast);

  // Loops with different points have different discretisation errors. With hoppings of long range,
  // the differences add up along a loop until the centres seem to jump by whole cells. So if the
  // winding disagrees with the flux, try again with the same points on every loop, unless that
  // costs more than this multiple of the refinement's budget, which is also the most for a gap.
  constexpr Index kBudgetFactor = 100;
  bool jumped = false;
  for (Index g = 0; g < flux.size() && !cells.empty(); ++g)
    jumped |= loops.chern[g].value_or(0) != std::lround(flux[g] / kTwoPi);
  if (!jumped) return loops;
  const LoopSolver same_points(solver, states, groups, cells, LoopPoints::kFromAllCells);
  if (same_points.least_points() * std::ssize(k2) >
      kBudgetFactor * refinement_budget(solver, states.mesh()))
    return loops;
  return loops_from(k2, same_points, groups, handedness, is_fast);
}

}  // namespace

WilsonLoops wilson_loops(const BlochSolver& solver, const MeshStates& states,
                         const std::vector<BandGroup>& groups) {
  return wilson_loops(solver, states, groups, {});
}

WilsonLoops wilson_loops(const BlochSolver& solver, const MeshStates& states,
                         const std::vector<BandGroup>& groups, const std::vector<FluxCell>& cells) {
  return refined_loops(solver, states, groups, cells, sum_moves_fast);
}

WilsonLoops wilson_spectrum(const BlochSolver& solver, const MeshStates& states,
                            const BandGroup& set, const std::vector<FluxCell>& cells) {
  WilsonLoops loops = refined_loops(solver, states, {set}, cells, any_centre_moves_fast);
  loops.centres = loops.centres.bottomRows(set.count).eval();
  return loops;
}

}  // namespace gyrowave::zone

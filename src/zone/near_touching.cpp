#include "gyrowave/zone/near_touching.hpp"

#include <utility>

#include "gyrowave/zone/extremum.hpp"
#include "gyrowave/zone/sampling.hpp"
#include "gyrowave/zone/suspects.hpp"

namespace gyrowave::zone {
namespace {

/// The most plaquettes of `Suspects::near_crossing` that are quartered at each level of refinement.
/// An isolated near touching gives about a dozen, but nearly parallel bands would give more and
/// more at each level.
constexpr std::size_t kMostNearCrossings = 384;
/// Bands are taken to nearly touch along a line if the states change fast in a thin chain of this
/// many plaquettes, far more than surround an isolated point.
constexpr Index kShortestLine = 256;
/// At every so many levels, the distance between the bands is minimised. That tells a cone from a
/// narrow gap far more cheaply than refining to the limit of the arithmetic.
constexpr int kLevelsPerSearch = 4;
/// What the budget is charged, in k-points, for one such minimisation, and for subdividing the
/// links of one plaquette on a line.
constexpr Index kSearchCost = 40;
constexpr Index kLineCost = 10;

/// What the refinement found out about two neighbouring bands.
enum class Verdict { kApart, kTouching, kTooCostly };

/// The sets of plaquettes, all of one size, that are joined by sides or corners.
std::vector<std::vector<Plaquette>> connected_sets(const RefinedMesh& mesh,
                                                   const std::vector<Plaquette>& plaquettes) {
  std::set<Plaquette> left(plaquettes.begin(), plaquettes.end());
  std::vector<std::vector<Plaquette>> sets;
  while (!left.empty()) {
    std::vector<Plaquette> set{left.extract(left.begin()).value()};
    for (std::size_t i = 0; i < set.size(); ++i) {
      const auto [corner, side] = set[i];
      for (Index j = 0; j < 9; ++j) {
        const Plaquette next{mesh.wrapped(corner + Cell{(j % 3 - 1) * side, (j / 3 - 1) * side}),
                             side};
        if (left.erase(next) > 0) set.push_back(next);
      }
    }
    sets.push_back(std::move(set));
  }
  return sets;
}

/// Refines the mesh for band `below`, counted from 1, and the next. Each level quarters the suspect
/// plaquettes of the level before, until none is left, the bands touch or the budget is spent.
class BoundaryScan {
 public:
  /// `budget` is in k-points.
  BoundaryScan(RefinedMesh& mesh, SuspectFinder& finder, Index below, Index budget)
      : mesh_(mesh), finder_(finder), below_(below), budget_(budget) {}

  /// Collective. `suspects` are those of the unrefined mesh.
  Verdict run(Suspects suspects) {
    // A line passes through about half of the quarters, and a wide region through all. The limit
    // between the two is this many tenths. It is not applied to the first, coarse level.
    constexpr std::size_t kThinTenths = 7;
    constexpr int kFirstLevelForLines = 2;
    for (int level = 1; suspects.count() > 0; ++level) {
      const std::vector<Plaquette> current = quarters_of(suspects);
      if (current.front().side == 0) return Verdict::kTooCostly;
      const std::set<Cell> nodes = mesh_.unsolved(current);
      if (spent_ + std::ssize(nodes) > budget_) return Verdict::kTooCostly;
      spent_ += std::ssize(nodes);
      mesh_.solve(nodes);
      const Cell closest = closest_node(current);
      if (mesh_.touches(below_, mesh_.frequencies(closest))) return Verdict::kTouching;

      suspects = finder_.among(current, below_);
      if (level % kLevelsPerSearch == 0 && !suspects.fast_changing.empty())
        search({closest_node(suspects.fast_changing)}, current.front().side);
      const bool thin = level >= kFirstLevelForLines &&
                        10 * suspects.fast_changing.size() < kThinTenths * current.size();
      if (thin && !touching_) remove_lines(suspects.fast_changing);
      if (touching_) return Verdict::kTouching;
    }
    return spent_ > budget_ ? Verdict::kTooCostly : Verdict::kApart;
  }

  Index spent() const { return spent_; }
  /// What the Berry flux needs: only the plaquettes in which the states change fast, and the larger
  /// ones that contain them. The other suspects were quartered only to look for touchings.
  const Refinement& refinement() const { return refinement_; }

 private:
  std::vector<Plaquette> quarters_of(Suspects& suspects) {
    for (const Plaquette& plaquette : suspects.fast_changing) require_quartering(plaquette);
    suspects.near_crossing.resize(std::min(suspects.near_crossing.size(), kMostNearCrossings));
    std::vector<Plaquette> quarters;
    for (const auto* list : {&suspects.fast_changing, &suspects.aliased, &suspects.near_crossing}) {
      for (const Plaquette& plaquette : *list)
        std::ranges::copy(plaquette.quarters(), std::back_inserter(quarters));
    }
    return quarters;
  }

  /// Records that the flux needs this plaquette quartered, and so all that contain it.
  void require_quartering(Plaquette plaquette) {
    while (plaquette.side <= kMeshStep && refinement_.quartered.insert(plaquette).second)
      plaquette = plaquette.whole();
  }

  /// The corner of these plaquettes at which the two bands are closest.
  Cell closest_node(const std::vector<Plaquette>& plaquettes) const {
    std::pair closest = finder_.closest_corner(plaquettes.front(), below_);
    for (const Plaquette& plaquette : plaquettes) {
      const std::pair corner = finder_.closest_corner(plaquette, below_);
      if (corner.second < closest.second) closest = corner;
    }
    return closest.first;
  }

  /// Collective: the k near each node at which the two bands are closest. Sets touching_ if they
  /// touch at any of them.
  std::vector<Vec2> search(const std::vector<Cell>& nodes, Index side) {
    const BlochSolver& solver = mesh_.solver();
    const Measure apart = [&](const Vector& f) { return (f[below_] - f[below_ - 1]).real(); };
    std::vector<Vec2> points = mesh_.comm().map(std::ssize(nodes), [&](Index i) {
      const double start = apart(mesh_.frequencies(nodes[i]));
      return minimise_near(solver, apart, mesh_.k(nodes[i]), mesh_.k({side, side}), start).point;
    });
    for (const Vec2& k : points)
      touching_ |= mesh_.touches(below_, solver.scale().frequencies(solver.eigenvalues(k)));
    spent_ += kSearchCost * std::ssize(nodes);
    return points;
  }

  /// Collective: removes from the list the plaquettes that form lines, since the flux subdivides
  /// their links instead. Those around the point of each line at which the bands are closest stay
  /// on the list, because a pair of cones could hide there.
  void remove_lines(std::vector<Plaquette>& fast_changing) {
    constexpr double kKeptRadius = 3;  // in plaquettes; a safe margin around that point
    if (std::ssize(fast_changing) < kShortestLine) return;
    const Index side = fast_changing.front().side;
    std::vector<Plaquette> on_lines;
    std::vector<Cell> starts;
    for (const std::vector<Plaquette>& set :
         connected_sets(mesh_, std::exchange(fast_changing, {}))) {
      const bool is_line = std::ssize(set) >= kShortestLine;
      std::ranges::copy(set, std::back_inserter(is_line ? on_lines : fast_changing));
      if (is_line) starts.push_back(closest_node(set));
    }
    if (starts.empty()) return;
    const std::vector<Vec2> closest = search(starts, side);
    for (const Plaquette& plaquette : on_lines) {
      const auto is_near = [&](const Vec2& k) {
        const Vec2 away = mesh_.k(plaquette.corner) - k;
        return ((away - Cell::nearest(away).vec()).array().abs() <
                kKeptRadius * mesh_.k({side, side}).array())
            .all();
      };
      if (std::ranges::any_of(closest, is_near)) fast_changing.push_back(plaquette);
      require_quartering(plaquette.whole());
    }
    refinement_.has_lines = true;
    spent_ += kLineCost * std::ssize(on_lines);
  }

  RefinedMesh& mesh_;
  SuspectFinder& finder_;
  Index below_;
  Index budget_;
  Index spent_ = 0;
  bool touching_ = false;
  Refinement refinement_;
};

/// The budget in k-points for two bands with a gap between them. Edge modes depend on the gap's
/// Chern number, so it gets up to kBudgetFactor times the ordinary budget, as far as the states fit
/// into kMostBytes on each rank.
Index budget_for_gaps(const BlochSolver& solver, Index ordinary_budget) {
  constexpr Index kBudgetFactor = 100;
  constexpr Index kMostBytes = Index{1} << 31;
  constexpr Index kBookkeepingBytes = 1000;  // for each k-point, besides its eigenvectors
  const Index each = Index{sizeof(Complex)} * solver.bands() * solver.bands() + kBookkeepingBytes;
  return std::clamp(kMostBytes / each, ordinary_budget, kBudgetFactor * ordinary_budget);
}

bool touches_on_mesh(const RefinedMesh& mesh, Index below) {
  const Matrix& frequencies = mesh.mesh_frequencies();
  Index nearest = 0;
  (frequencies.row(below) - frequencies.row(below - 1)).real().minCoeff(&nearest);
  return mesh.touches(below, frequencies.col(nearest));
}

/// The boundary between two neighbouring groups of bands.
struct GroupBoundary {
  Index below;        ///< the number of bands below it
  bool is_gap;        ///< whether the groups also have a gap in frequency between them
  Suspects suspects;  ///< on the unrefined mesh
};

/// Collective: the boundaries in the order in which to refine them, which is the gaps first, and
/// then by the number of suspects. One whose bands touch at a mesh point needs no refinement, and
/// is added to `to_merge` instead.
std::vector<GroupBoundary> boundaries_to_refine(const RefinedMesh& mesh, SuspectFinder& finder,
                                                const Separation& bands,
                                                std::set<Index>& to_merge) {
  std::vector<GroupBoundary> boundaries;
  const std::vector<Plaquette> plaquettes = mesh.plaquettes();
  for (const BandGroup& group : bands.groups) {
    const Index below = group.first + group.count;
    if (!group.closed || below == mesh.solver().bands()) continue;
    if (touches_on_mesh(mesh, below)) {
      to_merge.insert(below);
    } else {
      boundaries.push_back({below, std::ranges::count(bands.gaps, below, &Gap::above) > 0,
                            finder.among(plaquettes, below)});
    }
  }
  std::ranges::stable_sort(boundaries, {}, [](const GroupBoundary& boundary) {
    return std::pair(!boundary.is_gap, boundary.suspects.count());
  });
  return boundaries;
}

/// Merges the groups across these boundaries, each given by the number of bands below it.
void merge_across(const std::set<Index>& boundaries, std::vector<BandGroup>& groups) {
  for (Index g = std::ssize(groups) - 1; g >= 0; --g) {
    const Index end =
        g + 1 < std::ssize(groups) ? groups[g + 1].first : groups[g].first + groups[g].count;
    if (boundaries.contains(end)) merge_with_next(groups, g);
  }
}

}  // namespace

Refinement follow_near_touchings(RefinedMesh& mesh, Separation& bands,
                                 std::vector<Index>& unresolved) {
  SuspectFinder finder(mesh);
  std::set<Index> to_merge;
  const std::vector<GroupBoundary> boundaries = boundaries_to_refine(mesh, finder, bands, to_merge);
  const Index ordinary_budget = refinement_budget(mesh.solver(), mesh.mesh());
  Index spent = 0;
  Refinement all;
  for (const auto& [below, is_gap, suspects] : boundaries) {
    const Index budget = is_gap ? budget_for_gaps(mesh.solver(), ordinary_budget) : ordinary_budget;
    BoundaryScan scan(mesh, finder, below, std::max<Index>(budget - spent, 0));
    const Verdict verdict = scan.run(suspects);
    spent += scan.spent();
    if (verdict == Verdict::kApart) {
      all.quartered.insert(scan.refinement().quartered.begin(), scan.refinement().quartered.end());
      all.has_lines |= scan.refinement().has_lines;
      continue;
    }
    to_merge.insert(below);
    if (verdict == Verdict::kTooCostly) {
      unresolved.push_back(below);
    } else {
      std::erase_if(bands.gaps, [b = below](const Gap& gap) { return gap.above == b; });
    }
  }
  merge_across(to_merge, bands.groups);
  return all;
}

void narrow_gaps(const RefinedMesh& mesh, std::vector<Gap>& gaps) {
  const BlochSolver& solver = mesh.solver();
  // Items 2i and 2i + 1 are the depths to which the bands below and above reach into gap i.
  const std::vector<double> depths = mesh.comm().map(2 * std::ssize(gaps), [&](Index i) {
    const Gap& gap = gaps[i / 2];
    const Measure outside = [&](const Vector& f) {
      return i % 2 == 0 ? gap.range.low - f[gap.above - 1].real()
                        : f[gap.above].real() - gap.range.high;
    };
    const auto deepest = std::ranges::min_element(
        mesh.added(), {}, [&](const auto& node) { return outside(node.second); });
    if (deepest == mesh.added().end() || outside(deepest->second) >= 0) return 0.0;
    const Index bits = deepest->first.m | deepest->first.n;
    const Index side = bits & -bits;  // lowest set bit: the largest plaquette with this corner
    return -minimise_near(solver, outside, mesh.k(deepest->first), mesh.k({side, side}),
                          gap.range.width())
                .value;
  });
  for (std::size_t i = 0; i < gaps.size(); ++i)
    gaps[i].range = {gaps[i].range.low + depths[2 * i], gaps[i].range.high - depths[2 * i + 1]};
  std::erase_if(gaps, [&](const Gap& gap) {
    return are_touching(solver, gap.range.low, gap.range.high,
                        mesh.mesh_frequencies().row(gap.above).cwiseAbs().mean());
  });
}

}  // namespace gyrowave::zone

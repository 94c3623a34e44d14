#include "gyrowave/zone/near_touching.hpp"

#include <utility>

#include "gyrowave/zone/extremum.hpp"
#include "gyrowave/zone/sampling.hpp"
#include "gyrowave/zone/suspects.hpp"

namespace gyrowave::zone {
namespace {

/// Of the plaquettes in which two bands might cross unseen, this many are quartered at each level.
/// A point has about a dozen; nearly parallel bands would have ever more.
constexpr std::size_t kMostDips = 384;
/// A thin chain of this many plaquettes in which the states turn quickly is taken for a line.
constexpr Index kShortestLine = 256;
/// Every so many levels, a search from the closest node tells a cone from a narrow gap. It is much
/// cheaper than refining to the limit of the arithmetic.
constexpr int kLevelsPerSearch = 4;
/// What a search, and the links of a plaquette on a line, cost in k-points with their states.
constexpr Index kSearchCost = 40;
constexpr Index kLineCost = 10;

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

/// Follows one boundary, the one with `below` bands below it, from level to level.
class BoundaryScan {
 public:
  /// `budget` is in k-points.
  BoundaryScan(RefinedMesh& mesh, SuspectFinder& finder, Index below, Index budget)
      : mesh_(mesh), finder_(finder), below_(below), budget_(budget) {}

  /// Collective. `suspects` are those of the mesh itself.
  Verdict run(Suspects suspects) {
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
      if (level % kLevelsPerSearch == 0 && !suspects.turning.empty())
        search({closest_node(suspects.turning)}, current.front().side);
      // A line passes through about half of the quarters, and a wide region through all.
      const bool thin = level >= 2 && 10 * suspects.turning.size() < 7 * current.size();
      if (thin && !touching_) leave_lines(suspects.turning);
      if (touching_) return Verdict::kTouching;
    }
    return spent_ > budget_ ? Verdict::kTooCostly : Verdict::kApart;
  }

  Index spent() const { return spent_; }
  /// It holds only the plaquettes in which the states turn, and those that lead to them.
  const Refinement& refinement() const { return refinement_; }

 private:
  std::vector<Plaquette> quarters_of(Suspects& suspects) {
    for (const Plaquette& plaquette : suspects.turning) require(plaquette);
    suspects.dipping.resize(std::min(suspects.dipping.size(), kMostDips));
    std::vector<Plaquette> quarters;
    for (const auto* list : {&suspects.turning, &suspects.aliased, &suspects.dipping}) {
      for (const Plaquette& plaquette : *list)
        std::ranges::copy(plaquette.quarters(), std::back_inserter(quarters));
    }
    return quarters;
  }

  void require(Plaquette plaquette) {
    while (plaquette.side <= kMeshStep && refinement_.quartered.insert(plaquette).second)
      plaquette = plaquette.whole();
  }

  Cell closest_node(const std::vector<Plaquette>& plaquettes) const {
    std::pair closest = finder_.closest_corner(plaquettes.front(), below_);
    for (const Plaquette& plaquette : plaquettes) {
      const std::pair corner = finder_.closest_corner(plaquette, below_);
      if (corner.second < closest.second) closest = corner;
    }
    return closest.first;
  }

  /// Collective: where the two bands are closest near each node. It notes whether they touch there.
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

  /// Collective: takes the plaquettes of each line off the list, but for those around the point at
  /// which its bands are closest. A pair of cones could hide there.
  void leave_lines(std::vector<Plaquette>& turning) {
    if (std::ssize(turning) < kShortestLine) return;
    const Index side = turning.front().side;
    std::vector<Plaquette> on_lines;
    std::vector<Cell> starts;
    for (const std::vector<Plaquette>& set : connected_sets(mesh_, std::exchange(turning, {}))) {
      const bool is_line = std::ssize(set) >= kShortestLine;
      std::ranges::copy(set, std::back_inserter(is_line ? on_lines : turning));
      if (is_line) starts.push_back(closest_node(set));
    }
    if (starts.empty()) return;
    const std::vector<Vec2> closest = search(starts, side);
    for (const Plaquette& plaquette : on_lines) {
      const auto is_near = [&](const Vec2& k) {
        const Vec2 away = mesh_.k(plaquette.corner) - k;
        return ((away - Cell::nearest(away).vec()).array().abs() <
                3 * mesh_.k({side, side}).array())
            .all();
      };
      if (std::ranges::any_of(closest, is_near)) turning.push_back(plaquette);
      require(plaquette.whole());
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

/// The Chern number of a gap is what edge modes depend on, and is worth a far longer wait than
/// `spare` k-points, as long as their states fit in the memory.
Index points_for_gaps(const BlochSolver& solver, Index spare) {
  constexpr Index kLongerWait = 100;
  constexpr Index kMostBytes = Index{1} << 31;
  constexpr Index kBookkeepingBytes = 1000;
  const Index each = Index{sizeof(Complex)} * solver.bands() * solver.bands() + kBookkeepingBytes;
  return std::clamp(kMostBytes / each, spare, kLongerWait * spare);
}

bool touches_on_mesh(const RefinedMesh& mesh, Index below) {
  const Matrix& frequencies = mesh.mesh_frequencies();
  Index nearest = 0;
  (frequencies.row(below) - frequencies.row(below - 1)).real().minCoeff(&nearest);
  return mesh.touches(below, frequencies.col(nearest));
}

}  // namespace

Refinement follow_near_touchings(RefinedMesh& mesh, Separation& bands,
                                 std::vector<Index>& unresolved) {
  struct Boundary {
    Index below;
    bool is_gap;
    Suspects suspects;
  };
  std::set<Index> lost;
  std::vector<Boundary> boundaries;
  SuspectFinder finder(mesh);
  const std::vector<Plaquette> plaquettes = mesh.plaquettes();
  for (const BandGroup& group : bands.groups) {
    const Index below = group.first + group.count;
    if (!group.closed || below == mesh.solver().bands()) continue;
    if (touches_on_mesh(mesh, below)) {
      lost.insert(below);
    } else {
      boundaries.push_back({below, std::ranges::count(bands.gaps, below, &Gap::above) > 0,
                            finder.among(plaquettes, below)});
    }
  }
  std::ranges::stable_sort(boundaries, {}, [](const Boundary& boundary) {
    return std::pair(!boundary.is_gap, boundary.suspects.count());
  });

  const Index spare = spare_points(mesh.solver(), mesh.mesh());
  Index spent = 0;
  Refinement all;
  for (const auto& [below, is_gap, suspects] : boundaries) {
    const Index budget = is_gap ? points_for_gaps(mesh.solver(), spare) : spare;
    BoundaryScan scan(mesh, finder, below, std::max<Index>(budget - spent, 0));
    const Verdict verdict = scan.run(suspects);
    spent += scan.spent();
    if (verdict == Verdict::kApart) {
      all.quartered.insert(scan.refinement().quartered.begin(), scan.refinement().quartered.end());
      all.has_lines |= scan.refinement().has_lines;
      continue;
    }
    lost.insert(below);
    if (verdict == Verdict::kTooCostly) {
      unresolved.push_back(below);
    } else {
      std::erase_if(bands.gaps, [b = below](const Gap& gap) { return gap.above == b; });
    }
  }
  for (Index g = std::ssize(bands.groups) - 1; g >= 0; --g) {
    const Index end = g + 1 < std::ssize(bands.groups)
                          ? bands.groups[g + 1].first
                          : bands.groups[g].first + bands.groups[g].count;
    if (lost.contains(end)) merge_with_next(bands.groups, g);
  }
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
    const Index side = bits & -bits;  // of the largest plaquettes that have this corner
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

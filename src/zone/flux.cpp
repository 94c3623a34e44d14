#include "gyrowave/zone/flux.hpp"

#include <fmt/format.h>

#include <limits>
#include <utility>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/zone/sampling.hpp"

#include "gyrowave/zone/refined_mesh.hpp"

namespace gyrowave::zone {
namespace {

/// The side of the smallest plaquette for a crystal or its model, 4e-6 of a mesh step. Bands that
/// needed a smaller one would already count as touching.
constexpr Index kSmallestInACrystal = kMeshStep >> 18;
/// The most k-points that one attempt adds, which bounds its time and memory.
constexpr Index kMostAddedPoints = 20000;
/// A plaquette's flux is known only modulo 2π, so it is trusted only if it is far below π.
constexpr double kLargestFlux = kPi / 4;
/// The least |det⟨u|u′⟩| along a link. A smaller one means that the states change so much between
/// the corners that a flux of 2π could go unseen. Like kLargestFlux, it is a safe margin.
constexpr double kWeakestLink = 0.8;

/// Two neighbouring groups whose fluxes cannot be resolved separately.
struct InseparablePair {
  Index lower = 0;  ///< the lower group; if it is the last, the upper bands were not asked for
  Vec2 k;           ///< where the refinement failed
  bool touching = false;  ///< whether they are known to touch there
};

/// One attempt at the flux of given groups. It quarters plaquettes until every group's flux is
/// resolved, or until it finds two groups that it cannot separate.
class FluxPass {
 public:
  FluxPass(RefinedMesh& mesh, const Refinement& start, const std::vector<BandGroup>& groups)
      : mesh_(mesh), solver_(mesh.solver()), start_(start), groups_(groups) {}

  /// Collective: fills in `result`, or else returns the pair of groups that prevents it.
  std::optional<InseparablePair> run(BerryFlux& result) {
    std::vector<Plaquette> fresh;
    for (const Plaquette& plaquette : mesh_.plaquettes()) add_undivided(plaquette, fresh);
    if (auto inseparable = add_corners(fresh)) return inseparable;
    const Index most_nodes = std::ssize(nodes_) + kMostAddedPoints;
    const Index smallest = is_exact(solver_) ? 1 : kSmallestInACrystal;
    std::vector<Plaquette> resolved;
    // A new node also splits a side of the neighbouring plaquette, which changes that one's flux.
    // So when nothing is left to quarter, all plaquettes are measured and checked once more.
    for (bool full_pass = true;;) {
      const std::vector<Plaquette> current = std::exchange(fresh, {});
      const std::vector<Matrix> measured = measure(current);
      std::vector<std::vector<Plaquette>> failed(groups_.size());
      bool at_smallest = false;
      for (std::size_t i = 0; i < current.size(); ++i) {
        const Index group = unresolved_group(measured[i]);
        if (group < 0) {
          resolved.push_back(current[i]);
          continue;
        }
        failed[group].push_back(current[i]);
        at_smallest |= current[i].side <= smallest;
        std::ranges::copy(current[i].quarters(), std::back_inserter(fresh));
      }
      if (fresh.empty() && full_pass) {
        collect(current, measured, result);
        return std::nullopt;
      }
      // There is about one new node for each new plaquette.
      if (at_smallest || (!fresh.empty() && std::ssize(nodes_) + std::ssize(fresh) > most_nodes))
        return worst_pair(failed);
      if (auto inseparable = add_corners(fresh)) return inseparable;
      full_pass = fresh.empty();
      if (full_pass) fresh = std::exchange(resolved, {});
    }
  }

 private:
  /// Appends the plaquette, or the pieces into which the starting refinement divides it.
  void add_undivided(const Plaquette& plaquette, std::vector<Plaquette>& list) const {
    if (!start_.quartered.contains(plaquette)) return list.push_back(plaquette);
    for (const Plaquette& quarter : plaquette.quarters()) add_undivided(quarter, list);
  }

  /// Collective: solves the corners of these plaquettes. If two groups of an imported model touch
  /// at one of them, it returns that pair.
  std::optional<InseparablePair> add_corners(const std::vector<Plaquette>& plaquettes) {
    mesh_.solve(mesh_.unsolved(plaquettes));
    const bool exact = is_exact(solver_);
    for (const Plaquette& plaquette : plaquettes) {
      for (const Cell node : plaquette.corners()) {
        if (RefinedMesh::is_on_mesh(node) || !nodes_.insert(mesh_.wrapped(node)).second) continue;
        for (Index g = 1; exact && g < std::ssize(groups_); ++g) {
          if (mesh_.touches(groups_[g].first, mesh_.frequencies(node)))
            return InseparablePair{g - 1, mesh_.k(node), true};
        }
      }
    }
    return std::nullopt;
  }

  /// The parallel transport along a link, with a row per group. Column 0 is det⟨u|u′⟩, and
  /// column 1 is its modulus. If bands nearly touch along lines, a link whose modulus is too small
  /// is halved recursively, and the parts are joined().
  Matrix transport(const Link& link, const BlochStates& from, const BlochStates& to) const {
    const Matrix overlap = solver_.overlap(from, to, mesh_.k(link.span()));
    Matrix result = Matrix::Ones(std::ssize(groups_), 2);
    for (Index g = 0; g < result.rows(); ++g) {
      const BandGroup& group = groups_[g];
      if (!group.closed) continue;
      result(g, 0) = determinant(overlap.block(group.first, group.first, group.count, group.count));
      result(g, 1) = std::abs(result(g, 0));
    }
    if (!start_.has_lines || link.length == 1 || result.col(1).real().minCoeff() >= kWeakestLink)
      return result;
    const auto [first, second] = link.halves();
    const BlochStates middle =
        orthonormal_groups(solver_, solver_.states(mesh_.k(second.from)), groups_);
    const Vector frequencies = solver_.scale().frequencies(middle.eigenvalues);
    for (std::size_t g = 1; g < groups_.size(); ++g) {
      if (mesh_.touches(groups_[g].first, frequencies)) return result;
    }
    return joined(transport(first, from, middle), transport(second, middle, to));
  }

  /// The transport along two paths in turn: the product of the determinants, and the least modulus
  /// of any single link.
  static Matrix joined(Matrix path, const Matrix& more) {
    path.col(0) = path.col(0).cwiseProduct(more.col(0));
    path.col(1) = path.col(1).real().cwiseMin(more.col(1).real()).cast<Complex>();
    return path;
  }

  /// Calls visit with each part of a link, split at the corners of the finer plaquettes beside it.
  template <class Visit>
  void walk(const Link& link, const Visit& visit) const {
    const auto halves = link.halves();
    if (link.length == 1 || !nodes_.contains(mesh_.wrapped(halves[1].from)))
      return visit(mesh_.wrapped(link));
    for (const Link& half : halves) walk(half, visit);
  }

  /// Collective: a matrix for each plaquette, with a row per group. Column 0 is the flux, and
  /// column 1 the least modulus of a link. The loop passes through the corners of finer neighbours,
  /// so every link is used once in each direction, and the total is an exact multiple of 2π.
  std::vector<Matrix> measure(const std::vector<Plaquette>& plaquettes) {
    std::set<Link> needed;
    for (const Plaquette& plaquette : plaquettes) {
      for (const Link& side : plaquette.links())
        walk(side, [&](const Link& link) { needed.insert(link); });
    }
    mesh_.measure(
        needed,
        [&](const Link& link, const BlochStates& from, const BlochStates& to) {
          return transport(link, orthonormal_groups(solver_, from, groups_),
                           orthonormal_groups(solver_, to, groups_));
        },
        links_);
    std::vector<Matrix> measured;
    measured.reserve(plaquettes.size());
    for (const Plaquette& plaquette : plaquettes) {
      Matrix loop = Matrix::Ones(std::ssize(groups_), 2);
      const auto sides = plaquette.links();
      for (int side = 0; side < 4; ++side) {
        walk(sides[side], [&](const Link& link) {
          const Matrix& forwards = links_.at(link);
          loop = joined(std::move(loop), side < 2 ? forwards : Matrix(forwards.conjugate()));
        });
      }
      for (Complex& product : loop.col(0))
        product = solver_.lattice().handedness() * std::arg(product);
      measured.push_back(std::move(loop));
    }
    return measured;
  }

  /// The first group whose flux a plaquette does not resolve, or −1.
  static Index unresolved_group(const Matrix& measured) {
    for (Index g = 0; g < measured.rows(); ++g) {
      if (std::abs(measured(g, 0)) > kLargestFlux || measured(g, 1).real() < kWeakestLink) return g;
    }
    return -1;
  }

  /// The group that fails in most plaquettes, with the neighbour that comes nearest to it there.
  InseparablePair worst_pair(const std::vector<std::vector<Plaquette>>& failed) const {
    const auto worst = std::ranges::max_element(failed, {}, &std::vector<Plaquette>::size);
    const Index g = worst - failed.begin();
    InseparablePair inseparable{g, mesh_.k(worst->front().corner)};
    double nearest = std::numeric_limits<double>::infinity();
    for (Index lower = std::max<Index>(g - 1, 0); lower <= g; ++lower) {
      const Index below = groups_[lower].first + groups_[lower].count;
      for (std::size_t i = 0; below < solver_.bands() && i < worst->size(); ++i) {
        const Cell node = (*worst)[i].corner;
        const auto f = mesh_.frequencies(node);
        if (const double apart = (f[below] - f[below - 1]).real(); apart < nearest) {
          nearest = apart;
          inseparable = {lower, mesh_.k(node)};
        }
      }
    }
    return inseparable;
  }

  /// Stores the flux of the final plaquettes, and its sum within each plaquette of the mesh.
  void collect(const std::vector<Plaquette>& plaquettes, const std::vector<Matrix>& measured,
               BerryFlux& result) const {
    result = {RealMatrix::Zero(std::ssize(groups_), mesh_.mesh().count()),
              std::ssize(mesh_.added())};
    result.cells.reserve(plaquettes.size());
    for (std::size_t i = 0; i < plaquettes.size(); ++i) {
      const RealVector flux = measured[i].col(0).real();
      const Vec2 low = mesh_.k(plaquettes[i].corner);
      const Vec2 high = mesh_.k(plaquettes[i].corners()[2]);
      result.plaquettes.col(mesh_.mesh_point(plaquettes[i].corner)) += flux;
      result.cells.push_back({{low[0], high[0]}, {low[1], high[1]}, flux});
    }
  }

  RefinedMesh& mesh_;
  const BlochSolver& solver_;
  const Refinement& start_;
  const std::vector<BandGroup>& groups_;
  std::set<Cell> nodes_;  // the corners in use that lie off the mesh
  std::map<Link, Matrix> links_;
};

}  // namespace

BerryFlux berry_flux(const BlochSolver& solver, const MeshStates& states,
                     const std::vector<BandGroup>& groups) {
  RefinedMesh mesh(solver, states);
  const Refinement none;
  BerryFlux result;
  if (const auto inseparable = FluxPass(mesh, none, groups).run(result)) {
    const BandGroup& group = groups[inseparable->lower];
    throw Error(
        fmt::format("the Berry flux of band {} cannot be resolved near k = ({:.3f}, {:.3f}); it "
                    "may touch another band, which a finer mesh would show, or bands.resolution "
                    "may be too low",
                    group.first + group.count, inseparable->k[0], inseparable->k[1]));
  }
  return result;
}

BerryFlux resolve_flux(RefinedMesh& mesh, const Refinement& start, std::vector<BandGroup>& groups,
                       std::vector<Index>& unresolved) {
  BerryFlux result;
  while (const auto inseparable = FluxPass(mesh, start, groups).run(result)) {
    const BandGroup& group = groups[inseparable->lower];
    if (!inseparable->touching) unresolved.push_back(group.first + group.count);
    merge_with_next(groups, inseparable->lower);
  }
  return result;
}

}  // namespace gyrowave::zone

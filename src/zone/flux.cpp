#include "gyrowave/zone/flux.hpp"

#include <fmt/core.h>

#include <array>
#include <map>
#include <set>
#include <utility>

#include "gyrowave/core/dense.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::zone {
namespace {

constexpr int kDeepest = 18;
constexpr Index kMeshStep = Index{1} << kDeepest;
constexpr Index kMostAddedPoints = 20000;
constexpr double kLargestFlux = kPi / 4;
constexpr double kWeakestLink = 0.8;

/// A square of the refined mesh, in units of the mesh step over 2^kDeepest.
struct Plaquette {
  Cell corner;
  Index side = 0;
  Index parent = 0;  ///< the mesh plaquette that holds it

  std::array<Cell, 4> corners() const {
    return {corner, corner + Cell{side, 0}, corner + Cell{side, side}, corner + Cell{0, side}};
  }
};

class RefinedMesh {
 public:
  RefinedMesh(const BlochSolver& solver, const MeshStates& states,
              const std::vector<BandGroup>& groups)
      : solver_(solver),
        on_mesh_(states),
        groups_(groups),
        period_(states.mesh().size * kMeshStep) {}

  /// Collective: gets the states that this rank needs for the plaquettes that are dealt to it. All
  /// ranks have those off the mesh, and it returns how many of them had to be solved.
  Index complete(const std::vector<Plaquette>& plaquettes) {
    const parallel::Communicator& comm = on_mesh_.comm();
    const Mesh& mesh = on_mesh_.mesh();
    std::set<Cell> missing;
    std::set<Index> wanted;
    for (Index i = 0; i < std::ssize(plaquettes); ++i) {
      const bool mine = comm.dealt_to(i) == comm.rank();
      if (!mine && plaquettes[i].side == kMeshStep) continue;
      for (const Cell node : plaquettes[i].corners()) {
        if (nodes_.contains(wrapped(node))) continue;
        if (node.m % kMeshStep != 0 || node.n % kMeshStep != 0) {
          missing.insert(wrapped(node));
        } else if (mine) {
          wanted.insert(mesh.index({node.m / kMeshStep, node.n / kMeshStep}));
        }
      }
    }
    for (auto& [point, states] : on_mesh_.fetch(wanted))
      add({mesh.cell(point).m * kMeshStep, mesh.cell(point).n * kMeshStep}, std::move(states));
    std::vector<Vec2> points;
    points.reserve(missing.size());
    for (const Cell node : missing) points.push_back(to_k(node));
    const std::vector<BlochStates> states = solve_states(comm, solver_, points);
    auto next = states.begin();
    for (const Cell node : missing) add(node, *next++);
    return std::ssize(missing);
  }

  /// A row a group: the flux, and the modulus of the weakest link. The boundary passes through
  /// the nodes of finer neighbours, so each link is used once each way and the total is exact.
  Matrix measure(const Plaquette& plaquette) const {
    std::vector<Cell> loop;
    const auto corners = plaquette.corners();
    for (int side = 0; side < 4; ++side) walk(corners[side], corners[(side + 1) % 4], loop);
    Vector product = Vector::Ones(std::ssize(groups_));
    RealVector weakest = RealVector::Ones(product.size());
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Cell next = loop[(i + 1) % loop.size()];
      const Matrix m = solver_.overlap(nodes_.at(wrapped(loop[i])), nodes_.at(wrapped(next)),
                                       to_k(next - loop[i]));
      for (Index g = 0; g < product.size(); ++g) {
        const BandGroup& group = groups_[g];
        if (!group.closed) continue;
        const Complex link =
            determinant(m.block(group.first, group.first, group.count, group.count));
        product[g] *= link;
        weakest[g] = std::min(weakest[g], std::abs(link));
      }
    }
    Matrix result(product.size(), 2);
    for (Index g = 0; g < product.size(); ++g) {
      result(g, 0) = solver_.lattice().handedness() * std::arg(product[g]);
      result(g, 1) = weakest[g];
    }
    return result;
  }

 private:
  Cell wrapped(Cell node) const { return {wrap(node.m, period_), wrap(node.n, period_)}; }
  Vec2 to_k(Cell node) const { return node.vec() / static_cast<double>(period_); }

  void add(Cell node, BlochStates states) {
    // The eigenvectors of a non-Hermitian model are not orthogonal.
    for (const BandGroup& group : groups_) {
      auto columns = states.vectors.middleCols(group.first, group.count);
      if (group.count > 1) columns = nearest_isometry(columns);
    }
    nodes_.emplace(node, std::move(states));
  }

  /// Appends the nodes from `from` up to, but not including, `to`.
  void walk(Cell from, Cell to, std::vector<Cell>& loop) const {
    const Cell middle{(from.m + to.m) / 2, (from.n + to.n) / 2};
    if (middle == from || middle == to || !nodes_.contains(wrapped(middle))) {
      loop.push_back(from);
      return;
    }
    walk(from, middle, loop);
    walk(middle, to, loop);
  }

  const BlochSolver& solver_;
  const MeshStates& on_mesh_;
  const std::vector<BandGroup>& groups_;
  Index period_;
  std::map<Cell, BlochStates> nodes_;
};

/// The first group whose flux this plaquette does not resolve, or −1.
Index unresolved_group(const Matrix& measured) {
  for (Index g = 0; g < measured.rows(); ++g) {
    if (std::abs(measured(g, 0)) > kLargestFlux || measured(g, 1).real() < kWeakestLink) return g;
  }
  return -1;
}

}  // namespace

BerryFlux berry_flux(const BlochSolver& solver, const MeshStates& states,
                     const std::vector<BandGroup>& groups) {
  const parallel::Communicator& comm = states.comm();
  const Mesh& mesh = states.mesh();
  RefinedMesh refined(solver, states, groups);
  std::vector<Plaquette> fresh;
  for (Index point = 0; point < mesh.count(); ++point) {
    const Cell cell = mesh.cell(point);
    fresh.push_back({{cell.m * kMeshStep, cell.n * kMeshStep}, kMeshStep, point});
  }
  BerryFlux result{RealMatrix::Zero(std::ssize(groups), mesh.count())};
  std::vector<Plaquette> resolved;
  // New nodes change the boundaries of old plaquettes, so a refined mesh ends with a full pass.
  for (bool full_pass = true;;) {
    result.added_points += refined.complete(fresh);
    const std::vector<Plaquette> current = std::exchange(fresh, {});
    const std::vector<Matrix> measured =
        comm.map(std::ssize(current), [&](Index i) { return refined.measure(current[i]); });
    for (std::size_t i = 0; i < current.size(); ++i) {
      const Plaquette& plaquette = current[i];
      const Index group = unresolved_group(measured[i]);
      if (group < 0) {
        resolved.push_back(plaquette);
        continue;
      }
      if (plaquette.side == 1 || result.added_points > kMostAddedPoints) {
        const Vec2 k = mesh.k(plaquette.parent);
        throw Error(
            fmt::format("the Berry flux of band {} cannot be resolved near k = ({:.3f}, "
                        "{:.3f}); it may touch another band, which a finer mesh would show, or "
                        "bands.resolution may be too low",
                        groups[group].first + 1, k[0], k[1]));
      }
      const Plaquette quarter{plaquette.corner, plaquette.side / 2, plaquette.parent};
      for (const Cell corner : quarter.corners()) {
        fresh.push_back({corner, quarter.side, quarter.parent});
      }
    }
    if (fresh.empty() && full_pass) {
      for (std::size_t i = 0; i < current.size(); ++i) {
        result.plaquettes.col(current[i].parent) += measured[i].col(0).real();
      }
      return result;
    }
    full_pass = fresh.empty();
    if (full_pass) fresh = std::exchange(resolved, {});
  }
}

}  // namespace gyrowave::zone

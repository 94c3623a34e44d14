// A mesh whose plaquettes can be quartered again and again, with the states at their corners.
#pragma once

#include "gyrowave/zone/mesh_states.hpp"

namespace gyrowave::zone {

/// A node is a corner of a plaquette. Nodes have integer coordinates, so that they compare exactly,
/// and one step of the unrefined mesh has this length in them. A step can thus be halved 42 times,
/// to about 1e-14 of the zone, which a double still resolves.
inline constexpr Index kMeshStep = Index{1} << 42;

/// The side of a plaquette, from a node towards larger k along a reciprocal vector.
struct Link {
  Cell from;
  int axis = 0;
  Index length = 0;

  auto operator<=>(const Link&) const = default;
  Cell span() const { return axis == 0 ? Cell{length, 0} : Cell{0, length}; }
  Cell to() const { return from + span(); }
  std::array<Link, 2> halves() const {
    const Link first{from, axis, length / 2};
    return {first, {first.to(), axis, first.length}};
  }
};

/// A square in the coordinates of the nodes. `corner` is the corner with the lowest k₁ and k₂.
struct Plaquette {
  Cell corner;
  Index side = 0;

  auto operator<=>(const Plaquette&) const = default;
  std::array<Cell, 4> corners() const {
    return {corner, corner + Cell{side, 0}, corner + Cell{side, side}, corner + Cell{0, side}};
  }
  /// The four sides. The loop through corners() runs forwards along the first two, and backwards
  /// along the other two.
  std::array<Link, 4> links() const {
    const auto c = corners();
    return {{{c[0], 0, side}, {c[1], 1, side}, {c[3], 0, side}, {c[0], 1, side}}};
  }
  std::array<Plaquette, 4> quarters() const {
    const auto c = Plaquette{corner, side / 2}.corners();
    return {{{c[0], side / 2}, {c[1], side / 2}, {c[2], side / 2}, {c[3], side / 2}}};
  }
  /// The plaquette of which this is a quarter.
  Plaquette whole() const {
    return {{corner.m - corner.m % (2 * side), corner.n - corner.n % (2 * side)}, 2 * side};
  }
};

/// The refinement that is known to be needed before the Berry flux is computed.
struct Refinement {
  std::set<Plaquette> quartered;
  /// Whether bands nearly touch along a line. No affordable mesh resolves that, so the links that
  /// cross the line are subdivided instead of their plaquettes.
  bool has_lines = false;
};

/// Solves and keeps the states at the nodes that refinement adds between the points of a mesh.
/// Every rank holds all of those.
class RefinedMesh {
 public:
  /// The solver and the states must outlive it. The mesh must have no offset.
  RefinedMesh(const BlochSolver& solver, const MeshStates& states);

  const BlochSolver& solver() const { return solver_; }
  const parallel::Communicator& comm() const { return on_mesh_.comm(); }
  const Mesh& mesh() const { return on_mesh_.mesh(); }
  const Matrix& mesh_frequencies() const { return on_mesh_.frequencies(); }
  /// The plaquettes of the unrefined mesh, in the order of its points.
  std::vector<Plaquette> plaquettes() const;

  static bool is_on_mesh(Cell node) { return node.m % kMeshStep == 0 && node.n % kMeshStep == 0; }
  /// The mesh point whose plaquette holds the node.
  Index mesh_point(Cell node) const;
  /// The periodic image with k₁ and k₂ in [0, 1).
  Cell wrapped(Cell node) const { return {wrap(node.m, period_.m), wrap(node.n, period_.n)}; }
  Link wrapped(const Link& link) const { return {wrapped(link.from), link.axis, link.length}; }
  Vec2 k(Cell node) const { return node.vec().cwiseQuotient(period_.vec()); }

  /// The corners of these plaquettes that have not been solved.
  std::set<Cell> unsolved(const std::vector<Plaquette>& plaquettes) const;
  /// Collective: solves and keeps the states at these nodes, which come from unsolved().
  void solve(const std::set<Cell>& nodes);
  /// The frequencies at each solved node off the mesh.
  const std::map<Cell, Vector>& added() const { return frequencies_; }
  Eigen::Map<const Vector> frequencies(Cell node) const;
  /// Whether band `below`, counted from 1, touches the next at these frequencies.
  bool touches(Index below, const Eigen::Ref<const Vector>& frequencies) const;

  using LinkTask = std::function<Matrix(const Link&, const BlochStates&, const BlochStates&)>;
  /// Collective: runs the task for each link that is not yet in `known`, and stores the result
  /// there. The task gets the states at the link's two ends. The links must be wrapped().
  void measure(const std::set<Link>& links, const LinkTask& task, std::map<Link, Matrix>& known);

 private:
  const BlochStates* states(Cell node) const;

  const BlochSolver& solver_;
  const MeshStates& on_mesh_;
  Cell period_;                         // the size of the zone, in the coordinates of the nodes
  RealVector mean_frequencies_;         // the mean modulus of each band's frequency
  std::map<Cell, BlochStates> states_;  // at added nodes, and those fetched from other ranks
  std::map<Cell, Vector> frequencies_;
};

}  // namespace gyrowave::zone

#include "gyrowave/zone/refined_mesh.hpp"

#include "gyrowave/zone/gaps.hpp"

namespace gyrowave::zone {

RefinedMesh::RefinedMesh(const BlochSolver& solver, const MeshStates& states)
    : solver_(solver),
      on_mesh_(states),
      period_{states.mesh().size * kMeshStep, states.mesh().rows() * kMeshStep},
      mean_frequencies_(states.frequencies().cwiseAbs().rowwise().mean()) {}

std::vector<Plaquette> RefinedMesh::plaquettes() const {
  std::vector<Plaquette> all;
  all.reserve(mesh().count());
  for (Index point = 0; point < mesh().count(); ++point) {
    const Cell cell = mesh().cell(point);
    all.push_back({{cell.m * kMeshStep, cell.n * kMeshStep}, kMeshStep});
  }
  return all;
}

Index RefinedMesh::mesh_point(Cell node) const {
  const Cell inside = wrapped(node);
  return inside.m / kMeshStep + mesh().size * (inside.n / kMeshStep);
}

std::set<Cell> RefinedMesh::unsolved(const std::vector<Plaquette>& plaquettes) const {
  std::set<Cell> nodes;
  for (const Plaquette& plaquette : plaquettes) {
    for (const Cell node : plaquette.corners()) {
      if (!is_on_mesh(node) && !frequencies_.contains(wrapped(node))) nodes.insert(wrapped(node));
    }
  }
  return nodes;
}

void RefinedMesh::solve(const std::set<Cell>& nodes) {
  std::vector<Vec2> points;
  points.reserve(nodes.size());
  for (const Cell node : nodes) points.push_back(k(node));
  std::vector<BlochStates> solved = solve_states(comm(), solver_, points);
  auto next = solved.begin();
  for (const Cell node : nodes) {
    frequencies_[node] = solver_.scale().frequencies(next->eigenvalues);
    states_[node] = std::move(*next++);
  }
}

Eigen::Map<const Vector> RefinedMesh::frequencies(Cell node) const {
  return {is_on_mesh(node) ? &mesh_frequencies()(0, mesh_point(node))
                           : frequencies_.at(wrapped(node)).data(),
          mean_frequencies_.size()};
}

bool RefinedMesh::touches(Index below, const Eigen::Ref<const Vector>& frequencies) const {
  return are_touching(solver_, frequencies[below - 1], frequencies[below],
                      mean_frequencies_[below]);
}

const BlochStates* RefinedMesh::states(Cell node) const {
  if (const BlochStates* own = is_on_mesh(node) ? on_mesh_.own(mesh_point(node)) : nullptr)
    return own;
  const auto found = states_.find(wrapped(node));
  return found == states_.end() ? nullptr : &found->second;
}

void RefinedMesh::measure(const std::set<Link>& links, const LinkTask& task,
                          std::map<Link, Matrix>& known) {
  std::vector<Link> fresh;
  std::ranges::copy_if(links, std::back_inserter(fresh),
                       [&](const Link& link) { return !known.contains(link); });
  if (fresh.empty()) return;
  std::set<Index> wanted;
  for (const Index i : comm().dealt(std::ssize(fresh))) {
    for (const Cell node : {fresh[i].from, fresh[i].to()}) {
      if (states(node) == nullptr) wanted.insert(mesh_point(node));
    }
  }
  for (auto& [point, fetched] : on_mesh_.fetch(wanted)) {
    const Cell cell = mesh().cell(point);
    states_[{cell.m * kMeshStep, cell.n * kMeshStep}] = std::move(fetched);
  }
  std::vector<Matrix> results = comm().map(std::ssize(fresh), [&](Index i) {
    return task(fresh[i], *states(fresh[i].from), *states(fresh[i].to()));
  });
  for (std::size_t i = 0; i < fresh.size(); ++i) known[fresh[i]] = std::move(results[i]);
}

}  // namespace gyrowave::zone

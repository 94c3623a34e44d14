#include "gyrowave/zone/mesh_states.hpp"

namespace gyrowave::zone {

MeshStates::MeshStates(const parallel::Communicator& comm, const BlochSolver& solver,
                       const Mesh& mesh, const std::function<void(double)>& progress)
    : comm_(comm), mesh_(mesh), frequencies_(solver.bands(), mesh.count()) {
  const auto solve = [&](Index point) -> Vector {
    solved_[point] = solver.states(mesh.k(point));
    return solver.scale().frequencies(solved_[point].eigenvalues);
  };
  const std::vector<Vector> columns = comm.map(mesh.count(), solve, progress);
  for (Index point = 0; point < mesh.count(); ++point) frequencies_.col(point) = columns[point];
}

const BlochStates* MeshStates::own(Index point) const {
  const auto found = solved_.find(point);
  return found == solved_.end() ? nullptr : &found->second;
}

std::map<Index, BlochStates> MeshStates::fetch(const std::set<Index>& points) const {
  std::map<Index, BlochStates> states;
  std::map<int, std::vector<Index>> wanted;
  for (const Index point : points) {
    if (solved_.contains(point)) {
      states[point] = solved_.at(point);
    } else {
      wanted[comm_.dealt_to(point)].push_back(point);
    }
  }
  std::map<int, std::vector<BlochStates>> replies;
  for (const auto& [rank, asked] : comm_.deliver(wanted)) {
    for (const Index point : asked) replies[rank].push_back(solved_.at(point));
  }
  for (auto& [rank, received] : comm_.deliver(replies)) {
    for (std::size_t i = 0; i < received.size(); ++i)
      states[wanted[rank][i]] = std::move(received[i]);
  }
  return states;
}

}  // namespace gyrowave::zone

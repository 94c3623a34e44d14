#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

RealVector BlochSolver::frequencies(const Vec2& k) const {
  return scale().frequencies(eigenvalues(k)).real();
}

std::vector<Vec2> Mesh::points() const {
  std::vector<Vec2> all;
  all.reserve(count());
  for (Index point = 0; point < count(); ++point) all.push_back(k(point));
  return all;
}

std::vector<BlochStates> solve_states(const parallel::Communicator& comm, const BlochSolver& solver,
                                      const std::vector<Vec2>& points) {
  return comm.map(std::ssize(points), [&](Index i) { return solver.states(points[i]); });
}

Matrix solve_frequencies(const parallel::Communicator& comm, const BlochSolver& solver,
                         const std::vector<Vec2>& points) {
  const std::vector<Matrix> columns = comm.map(
      std::ssize(points), [&](Index i) -> Matrix { return solver.eigenvalues(points[i]); });
  Matrix frequencies(solver.bands(), std::ssize(points));
  for (Index i = 0; i < frequencies.cols(); ++i) {
    frequencies.col(i) = solver.scale().frequencies(columns[i]);
  }
  return frequencies;
}

}  // namespace gyrowave::zone

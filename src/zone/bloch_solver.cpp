#include "gyrowave/zone/bloch_solver.hpp"

namespace gyrowave::zone {

RealVector BlochSolver::frequencies(const Vec2& k) const {
  return scale().frequencies(eigenvalues(k)).real();
}

std::vector<Vec2> Mesh::points() const {
  std::vector<Vec2> all;
  for (Index point = 0; point < count(); ++point) all.push_back(k(point));
  return all;
}

std::vector<BlochStates> solve_states(const parallel::Communicator& comm, const BlochSolver& solver,
                                      const std::vector<Vec2>& points,
                                      const std::function<void(double)>& progress) {
  // Two rows above the vectors carry k and the eigenvalues.
  const auto solve_packed = [&](Index i) {
    const BlochStates s = solver.states(points[i]);
    Matrix packed(s.vectors.rows() + 2, s.vectors.cols());
    packed.row(0).setConstant({s.k[0], s.k[1]});
    packed.row(1) = s.eigenvalues.transpose();
    packed.bottomRows(s.vectors.rows()) = s.vectors;
    return packed;
  };
  std::vector<BlochStates> states;
  for (const Matrix& packed : comm.map(std::ssize(points), solve_packed, progress)) {
    states.push_back({{packed(0, 0).real(), packed(0, 0).imag()},
                      packed.row(1).transpose(),
                      packed.bottomRows(packed.rows() - 2)});
  }
  return states;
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

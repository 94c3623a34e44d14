#include "gyrowave/tiles/solver/direct_solver.hpp"

namespace gyrowave::tiles {

DirectSolver::DirectSolver(const parallel::Communicator& comm, EdgeOperator& equations)
    : comm_(comm),
      equations_(equations),
      blocks_(equations.layout(), equations.families(), equations.responses(),
              equations.numbering(), equations.uses()),
      owned_(equations.size()) {
  const Index first = comm.sum_below(equations.size());
  const std::vector<PetscInt> places = equations.numbering().global_places(degree());
  for (Index i = 0; i < std::ssize(places); ++i) {
    if (first <= places[i] && places[i] < first + equations.size()) owned_[places[i] - first] = i;
  }
  std::vector<bool> remains(places.size());
  for (const int unknown : blocks_.remaining()) remains[unknown] = true;
  for (Index i = 0; i < equations.size(); ++i) {
    if (remains[owned_[i]]) joining_.push_back(i);
  }
  if (comm.max(static_cast<double>(joining_.size())) == 0) return;

  // The owners number the joining unknowns, and pass the numbers on as a vector.
  Vector numbers = Vector::Zero(equations.size());
  auto next = static_cast<double>(comm.sum_below(std::ssize(joining_)));
  for (const Index i : joining_) numbers[i] = next++;
  numbers = equations.local(numbers);
  std::vector<PetscInt> mine;
  for (const int unknown : blocks_.remaining())
    mine.push_back(static_cast<PetscInt>(numbers[unknown].real()));
  joint_.emplace(comm, std::ssize(joining_), mine);
}

void DirectSolver::factor() {
  Matrix entries;
  comm_.agree([&] { entries = blocks_.factor(equations_.responses()); });
  if (joint_) joint_->factor(entries);
}

Vector DirectSolver::solve(const Vector& right_side) {
  Vector values = Vector::Zero(equations_.numbering().local(degree()));
  for (Index i = 0; i < right_side.size(); ++i) values[owned_[i]] = right_side[i];
  blocks_.eliminate(values);
  if (joint_) {
    Vector all = equations_.summed(values);
    all(joining_) = joint_->solve(all(joining_));
    values = equations_.local(all);
  }
  blocks_.substitute_back(values);
  return Vector::NullaryExpr(right_side.size(), [&](Index i) { return values[owned_[i]]; });
}

}  // namespace gyrowave::tiles

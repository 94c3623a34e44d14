#include "gyrowave/zone/wilson.hpp"

#include <map>
#include "gyrowave/core/dense.hpp"

namespace gyrowave::zone {

namespace {

constexpr int kMostHalvings = 10;

class Looper {
 public:
  Looper(const BlochSolver& solver, const MeshStates& states, const std::vector<BandGroup>& groups)
      : solver_(solver),
        mesh_(states.mesh()),
        states_(states),
        groups_(groups),
        bands_(groups.back().first + groups.back().count) {}

  /// Collective: the centres at each k₂.
  std::vector<RealVector> centres(const std::vector<double>& k2) const {
    std::set<Index> wanted;
    for (const Index j : states_.comm().dealt(std::ssize(k2))) {
      const std::optional<Index> row = mesh_row(k2[j]);
      for (Index i = 0; row && i < mesh_.size; ++i) wanted.insert(mesh_.index({i, *row}));
    }
    const std::map<Index, BlochStates> known = states_.fetch(wanted);
    return states_.comm().map(std::ssize(k2), [&](Index j) { return centres(k2[j], known); });
  }

 private:
  std::optional<Index> mesh_row(double k2) const {
    const double row = k2 * static_cast<double>(mesh_.size);
    return std::abs(row - std::round(row)) < 1e-9 ? std::optional(std::lround(row)) : std::nullopt;
  }

  RealVector centres(double k2, const std::map<Index, BlochStates>& known) const {
    const auto size = static_cast<double>(mesh_.size);
    const std::optional<Index> row = mesh_row(k2);
    const auto states_at = [&](Index i) {
      return row ? known.at(mesh_.index({i, *row}))
                 : solver_.states({static_cast<double>(i) / size, k2});
    };
    const BlochStates first = states_at(0);
    BlochStates last = first;
    Matrix loop = Matrix::Identity(bands_, bands_);
    for (Index i = 1; i <= mesh_.size; ++i) {
      const BlochStates next = i < mesh_.size ? states_at(i) : first;
      loop = loop * link(last, next, {static_cast<double>(i - 1) / size, k2}, 1 / size, 0);
      last = next;
    }
    RealVector result = RealVector::Zero(bands_);
    for (const BandGroup& group : groups_) {
      auto part = result.segment(group.first, group.count);
      if (group.closed)
        part = eig(loop.block(group.first, group.first, group.count, group.count))
                   .values.array()
                   .arg() /
               -kTwoPi;
      std::sort(part.begin(), part.end());
    }
    return result;
  }

  /// The unitary transport of each group from k to k + (step, 0), in halves if the states differ
  /// much.
  Matrix link(const BlochStates& from, const BlochStates& to, const Vec2& k, double step,
              int depth) const {
    const Matrix overlap = solver_.overlap(from, to, {step, 0});
    Matrix result = Matrix::Zero(bands_, bands_);
    for (const BandGroup& group : groups_) {
      if (!group.closed) continue;
      const Svd parts = svd(overlap.block(group.first, group.first, group.count, group.count));
      if (parts.sigma.minCoeff() < 0.8 && depth < kMostHalvings) {
        const Vec2 middle = k + Vec2(step / 2, 0);
        const BlochStates between = solver_.states(middle);
        return link(from, between, k, step / 2, depth + 1) *
               link(between, to, middle, step / 2, depth + 1);
      }
      result.block(group.first, group.first, group.count, group.count) = parts.u * parts.v_adjoint;
    }
    return result;
  }

  const BlochSolver& solver_;
  const Mesh& mesh_;
  const MeshStates& states_;
  const std::vector<BandGroup>& groups_;
  Index bands_;
};

/// How far a group's centres move together, taken to be less than half a cell.
double advance(const BandGroup& group, const RealVector& from, const RealVector& to) {
  return std::remainder((to - from).segment(group.first, group.count).sum(), 1.0);
}

}  // namespace

WilsonLoops wilson_loops(const BlochSolver& solver, const MeshStates& states,
                         const std::vector<BandGroup>& groups) {
  const Mesh& mesh = states.mesh();
  const Looper looper(solver, states, groups);
  std::map<double, RealVector> loops;
  std::vector<double> fresh;
  for (Index j = 0; j <= mesh.size; ++j)
    fresh.push_back(static_cast<double>(j) / static_cast<double>(mesh.size));
  for (int depth = 0; depth <= kMostHalvings && !fresh.empty(); ++depth) {
    const std::vector<RealVector> found = looper.centres(fresh);
    for (std::size_t i = 0; i < fresh.size(); ++i) loops[fresh[i]] = found[i];
    fresh.clear();
    for (auto from = loops.begin(), to = std::next(from); to != loops.end(); ++from, ++to) {
      const auto is_fast = [&](const BandGroup& group) {
        return std::abs(advance(group, from->second, to->second)) > 0.25;
      };
      if (std::ranges::any_of(groups, is_fast)) fresh.push_back((from->first + to->first) / 2);
    }
  }
  WilsonLoops result{{}, RealMatrix(loops.begin()->second.size(), std::ssize(loops)), {}};
  for (const auto& [k2, centres] : loops) {
    result.centres.col(std::ssize(result.k2)) = centres;
    result.k2.push_back(k2);
  }
  for (const BandGroup& group : groups) {
    double winding = 0;
    for (Index j = 1; j < result.centres.cols(); ++j)
      winding += advance(group, result.centres.col(j - 1), result.centres.col(j));
    result.chern.push_back(
        group.closed ? std::optional<int>(solver.lattice().handedness() * std::lround(winding))
                     : std::nullopt);
  }
  return result;
}

}  // namespace gyrowave::zone

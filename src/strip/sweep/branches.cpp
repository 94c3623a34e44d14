#include "gyrowave/strip/sweep/branches.hpp"

#include <numeric>

namespace gyrowave::strip {

namespace {

/// For each column of `next`, the column of `last` that it continues, or −1.
std::vector<Index> predecessors(const Matrix& last, const Matrix& next) {
  constexpr double kLeastOverlap = 0.5;  // well above the tenth that unrelated sketches have
  const RealMatrix squared_overlaps = Matrix(last.adjoint() * next).cwiseAbs2();
  std::vector<Index> strong;
  for (Index i = 0; i < squared_overlaps.size(); ++i) {
    if (squared_overlaps(i) > kLeastOverlap * kLeastOverlap) strong.push_back(i);
  }
  std::ranges::stable_sort(strong, {}, [&](Index i) { return -squared_overlaps(i); });
  std::vector<Index> result(next.cols(), -1);
  std::vector<bool> taken(last.cols(), false);
  for (const Index i : strong) {
    const Index from = i % last.cols();
    if (taken[from] || result[i / last.cols()] >= 0) continue;
    taken[from] = true;
    result[i / last.cols()] = from;
  }
  return result;
}

}  // namespace

std::vector<std::vector<Index>> follow_branches(const parallel::Communicator& comm,
                                                const std::vector<double>& kx,
                                                const std::function<Matrix(Index)>& vectors) {
  std::vector<Index> order(kx.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index i) { return kx[i]; });
  const auto links = comm.map(std::ssize(order), [&](Index i) {
    const Matrix next = vectors(order[i]);
    return predecessors(i > 0 ? vectors(order[i - 1]) : Matrix(next.rows(), 0), next);
  });
  std::vector<std::vector<Index>> branches(kx.size());
  Index count = 0;
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (const Index from : links[i])
      branches[order[i]].push_back(from < 0 ? count++ : branches[order[i - 1]][from]);
  }
  return branches;
}

}  // namespace gyrowave::strip

#include "gyrowave/banded/hermitian_band.hpp"

#include "gyrowave/banded/cluster.hpp"
#include "gyrowave/core/lapack.hpp"

namespace gyrowave::banded {

namespace {

// Both are distances between eigenvalues, relative to the matrix's norm.
/// Inverse iteration cannot tell closer eigenvalues apart, so they are solved as a cluster.
constexpr double kLeastSeparation = 1e-9;
/// Two computed eigenvectors overlap by about their residual divided by the distance of their
/// eigenvalues. At this distance that is 1e-11; closer ones are orthogonalised explicitly.
constexpr double kOrthogonalBeyond = 1e-4;

RealVector band_eigenvalues(const BandOperator& a) {
  const Index w = std::min(a.width, a.size - 1);
  Matrix lower(w + 1, a.size);
  Vector band(2 * a.width + 1);
  for (Index i = 0; i < a.size; ++i) {
    a.row(i, band.data());
    lower.col(i) = band.segment(a.width, w + 1).conjugate();
  }
  RealVector values(a.size);
  check_lapack(LAPACKE_zhbev(LAPACK_COL_MAJOR, 'N', 'L', lapack_size(a.size), lapack_size(w),
                             lower.data(), lapack_size(w + 1), values.data(), nullptr, 1),
               "zhbev");
  return values;
}

/// The distances from the middle of a group of consecutive eigenvalues to the next eigenvalue below
/// it, and to the next above it.
std::array<double, 2> gaps_around(const RealVector& values, Range group, double norm) {
  const double middle = (values[group.begin] + values[group.end - 1]) / 2;
  const double none = 2 * norm;
  return {group.begin > 0 ? middle - values[group.begin - 1] : none,
          group.end < values.size() ? values[group.end] - middle : none};
}

/// Splits the spectrum into isolated clusters, most of which are single eigenvalues.
std::vector<Range> isolated_groups(const RealVector& values, double norm) {
  std::vector<Range> groups;
  for (Index next = 0; next < values.size(); next = groups.back().end) {
    Range group{next, next + 1};
    while (group.size() < values.size()) {
      const double half_width = (values[group.end - 1] - values[group.begin]) / 2;
      const double needed = std::max(Cluster::kIsolation * half_width, kLeastSeparation * norm);
      const auto [below, above] = gaps_around(values, group, norm);
      if (std::min(below, above) >= needed) break;
      if (group.end == values.size() || (below < above && group.begin > 0)) {
        group.begin = groups.back().begin;
        groups.pop_back();
      } else {
        ++group.end;
      }
    }
    groups.push_back(group);
  }
  return groups;
}

std::optional<GeneralEigen> by_inverse_iteration(const BandOperator& a, Range places) {
  const Eigenproblem problem{Partition::whole(a.size), a.stored(), true};
  const double norm = problem.partition.norm(problem.a);
  const RealVector values = band_eigenvalues(problem.a);
  const std::vector<Range> groups = isolated_groups(values, norm);
  // A cluster with more than this fraction of the spectrum costs more than the dense solver.
  constexpr double kLargestClusterShare = 0.75;
  const auto largest = static_cast<double>(std::ranges::max(groups, {}, &Range::size).size());
  if (norm == 0 || largest > kLargestClusterShare * static_cast<double>(a.size))
    return std::nullopt;

  GeneralEigen pairs{Vector(places.size()), Matrix(a.size, places.size())};
  Index nearby = places.begin;
  for (const Range group : groups) {
    const Range wanted = group & places;
    if (wanted.size() == 0) continue;
    const Interval span{values[group.begin], values[group.end - 1]};
    const std::optional<GeneralEigen> found = cluster_pairs(
        problem, {span, group.size(), std::ranges::min(gaps_around(values, group, norm)), 0, norm});
    if (!found) return std::nullopt;
    const Index column = wanted.begin - places.begin;
    auto vectors = pairs.vectors.middleCols(column, wanted.size());
    vectors = found->vectors.middleCols(wanted.begin - group.begin, wanted.size());
    pairs.values.segment(column, wanted.size()) =
        found->values.segment(wanted.begin - group.begin, wanted.size());

    // Orthogonalise against the earlier vectors whose eigenvalues are near.
    while (values[nearby] < span.low - kOrthogonalBeyond * norm) ++nearby;
    if (nearby == wanted.begin) continue;
    const auto others = pairs.vectors.middleCols(nearby - places.begin, wanted.begin - nearby);
    const Matrix overlaps = others.adjoint() * vectors;
    vectors.noalias() -= others * overlaps;
  }
  return pairs;
}

/// Compares rough estimates of the two costs, in units in which the dense solver's is n³.
bool is_dense_quicker(const BandOperator& a, Index count) {
  constexpr double kReductionCost = 10;  // times w n², to find all the eigenvalues
  // For each vector: times w² n to factor, times w n to iterate, and times n for the rest.
  constexpr double kFactorCost = 1.5;
  constexpr double kIterationCost = 25;
  constexpr double kOtherCost = 200;
  const auto n = static_cast<double>(a.size);
  const auto w = static_cast<double>(a.width);
  const double eigenvalues = kReductionCost * w * n * n;
  const double each_vector = (kFactorCost * w * w + kIterationCost * w + kOtherCost) * n;
  return n * n * n < eigenvalues + each_vector * static_cast<double>(count);
}

}  // namespace

GeneralEigen hermitian_pairs(const BandOperator& a, Range places) {
  if (!is_dense_quicker(a, places.size())) {
    if (std::optional<GeneralEigen> pairs = by_inverse_iteration(a, places))
      return std::move(*pairs);
  }
  const HermitianEigen all = eigh(a.dense());
  return {all.values.segment(places.begin, places.size()),
          all.vectors.middleCols(places.begin, places.size())};
}

}  // namespace gyrowave::banded

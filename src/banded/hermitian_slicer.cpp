#include <algorithm>
#include <optional>
#include <utility>
#include <vector>
#include "gyrowave/banded/cluster.hpp"
#include "gyrowave/banded/hermitian_band.hpp"
#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/banded/slice.hpp"
#include "gyrowave/banded/slicers.hpp"

namespace gyrowave::banded {

namespace {

/// Bisects an interval into slices, and solves them in ascending order. The inertia at each cut
/// tells how many eigenvalues each slice holds, so none can be missed.
class HermitianSlicer {
 public:
  HermitianSlicer(const Eigenproblem& problem, const TakePairs& take)
      : problem_(problem), take_(take) {}

  void run(Interval interval) {
    done_ = count_near(problem_, interval.low, -1);
    const Count end = count_near(problem_, interval.high, 1);
    wanted_ = {done_.below, end.below};
    if (wanted_.size() == 0) return;
    if (is_direct_quicker()) return take_(hermitian_pairs(problem_.a, wanted_));
    std::vector<Slice> pending{{{{done_.at, end.at}, {}}, wanted_}};
    const GeneralEigen known = localised_pairs(problem_, pending[0].box);
    while (!pending.empty()) {
      Slice slice = pending.back();
      pending.pop_back();
      // An isolated cluster that was solved earlier may have reached into this slice.
      if (slice.below.begin < done_.below) {
        slice.below.begin = done_.below;
        slice.box.real.low = done_.at;
      }
      if (slice.below.size() == 0 || solve_if_isolated(slice)) continue;
      SliceResult result = search_slice(problem_, slice, known, false);
      if (result.outcome == SliceResult::Outcome::kSolved) {
        take_(std::move(result.pairs));
      } else if (is_serial_band() && problem_.a.size <= kDenseWhenCrowded) {
        take_(hermitian_pairs(problem_.a, slice.below));
      } else if (!cut(slice, pending)) {
        solve_with_neighbours(slice);
      }
    }
  }

 private:
  /// Whether hermitian_pairs can be used: it needs a plain band matrix on one rank.
  bool is_serial_band() const {
    return problem_.partition.comm.size() == 1 && !problem_.structured;
  }

  /// Whether hermitian_pairs is quicker than slicing. It first finds all the eigenvalues, in O(n²)
  /// operations, which pays only if a good fraction of them is wanted.
  bool is_direct_quicker() const {
    constexpr Index kLargestDirect = 6000;    // it may fall back on a dense matrix, here of 0.6 GB
    constexpr Index kUnknownsPerWanted = 20;  // a good fraction is a twentieth
    const Index size = problem_.a.size;
    return is_serial_band() &&
           (size <= kAlwaysDense || (size <= kLargestDirect && wanted_.size() > kMostPerSlice &&
                                     wanted_.size() * kUnknownsPerWanted >= size));
  }

  /// Adds the slice's two parts to `pending`. False if the slice is too narrow to cut, or if no cut
  /// has a reliable count.
  bool cut(const Slice& slice, std::vector<Slice>& pending) const {
    if (slice.is_tiny()) return false;
    const Interval real = slice.box.real;
    for (const double share : kCutShares) {
      const std::optional<Count> count = count_at(problem_, real.low + share * real.width());
      if (!count) continue;
      const Index below = std::clamp(count->below, slice.below.begin, slice.below.end);
      pending.push_back({{{count->at, real.high}, {}}, {below, slice.below.end}, slice.depth + 1});
      pending.push_back({{{real.low, count->at}, {}}, {slice.below.begin, below}, slice.depth + 1});
      return true;
    }
    return false;
  }

  /// The counts at this distance below and above a value.
  std::pair<Count, Count> counts_around(double value, double distance) const {
    return {count_near(problem_, value - distance, -1), count_near(problem_, value + distance, 1)};
  }

  /// Moves a count towards a value by bisection, without passing an eigenvalue. This tightens the
  /// bounds of a cluster.
  Count advanced(Count count, double towards) const {
    // These narrow the bounds up to 4096-fold, and inverse iteration then converges at once.
    constexpr int kBisections = 12;
    for (int step = 0; step < kBisections; ++step) {
      const double middle = (count.at + towards) / 2;
      if (const std::optional<Count> there = count_at(problem_, middle);
          there && there->below == count.below) {
        count = *there;
      } else {
        towards = middle;
      }
    }
    return count;
  }

  /// If the slice holds too many eigenvalues for a Krylov search, and they belong to an isolated
  /// cluster, solves that cluster and returns true. The cluster may extend beyond the slice, since
  /// an earlier cut may have passed through it.
  bool solve_if_isolated(const Slice& slice) {
    // A wider cluster cannot be isolated within a spectrum of order 1.
    constexpr double kWidestCluster = 3e-3;
    // It is not worth solving a cluster of which a much smaller part is wanted.
    constexpr Index kMostSolvedPerWanted = 4;
    // The cluster is sought in the slice, and in as much again on either side of it.
    constexpr double kSearchHalfWidth = 1.5;
    // The gap is needed only roughly, so it is measured in steps of this factor.
    constexpr double kGapGrowth = 4;
    const Interval real = slice.box.real;
    if (problem_.structured || slice.below.size() <= kMostPerSlice || real.width() > kWidestCluster)
      return false;
    const auto [low, high] = counts_around(real.middle(), kSearchHalfWidth * real.width());
    const Range places{low.below, high.below};
    const Interval span{low.at, high.at};
    const auto is_clear = [&](double distance) {
      const auto [under, over] = counts_around(span.middle(), distance);
      return Range{under.below, over.below} == places;
    };
    double gap = Cluster::kIsolation * span.width() / 2;
    if (places.size() > kMostSolvedPerWanted * wanted_.size() ||
        (places & slice.below) != slice.below || !is_clear(gap))
      return false;
    while (gap < 1 && is_clear(kGapGrowth * gap)) gap *= kGapGrowth;

    const Interval tight{advanced(low, high.at).at, advanced(high, low.at).at};
    GeneralEigen pairs = solved({tight, places.size(), gap - span.width() / 2});
    const Range kept{slice.below.begin, std::min(places.end, wanted_.end)};
    if (kept != places)
      pairs = {pairs.values.segment(kept.begin - places.begin, kept.size()),
               pairs.vectors.middleCols(kept.begin - places.begin, kept.size())};
    take_(std::move(pairs));
    done_ = high;
    return true;
  }

  /// The last resort, for a slice that cannot be cut: inverse iteration on a block of vectors that
  /// also covers all the eigenvalues near the slice.
  void solve_with_neighbours(const Slice& slice) const {
    constexpr Index kMostBlockEntries = Index{1} << 27;  // 2 GB on each rank
    const Interval real = slice.box.real;
    const double gap = Cluster::kIsolation * std::max(real.width() / 2, slice.rounding());
    const auto [low, high] = counts_around(real.middle(), gap);
    const Index block = std::max(high.below - low.below, slice.below.size());
    if (problem_.structured ||
        block * problem_.a.size > kMostBlockEntries * problem_.partition.comm.size())
      throw_not_converged();
    take_(solved({real, slice.below.size(), gap, block - slice.below.size()}));
  }

  GeneralEigen solved(Cluster cluster) const {
    cluster.norm = std::max(problem_.partition.norm(problem_.a), 1.0);
    std::optional<GeneralEigen> pairs = cluster_pairs(problem_, cluster);
    if (!pairs) throw_not_converged();
    return std::move(*pairs);
  }

  const Eigenproblem& problem_;
  const TakePairs& take_;
  Range wanted_;  // the indices of the interval's eigenvalues, in the ascending spectrum
  Count done_;    // at the upper end of the last cluster solved, or else at the interval's start
};

}  // namespace

void slice_hermitian(const Eigenproblem& problem, Interval interval, const TakePairs& take) {
  HermitianSlicer(problem, take).run(interval);
}

}  // namespace gyrowave::banded

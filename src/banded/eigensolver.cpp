#include "gyrowave/banded/eigensolver.hpp"

#include <fmt/format.h>
#include "gyrowave/banded/cluster.hpp"
#include "gyrowave/banded/hermitian_band.hpp"
#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/banded/krylov.hpp"
#include "gyrowave/banded/slice.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

namespace {

using TakePairs = std::function<void(GeneralEigen)>;

/// Up to the first size a dense solver is quicker than one Krylov search, and up to the second it
/// is quicker than several.
constexpr Index kAlwaysDense = 100;
constexpr Index kDenseWhenCrowded = 400;
/// Where a slice is cut, as shares of its width. The first is off centre, to miss the real axis and
/// the eigenvalues that symmetry puts in the middle. The others serve if a count there is
/// unreliable.
constexpr std::array<double, 3> kCutShares{0.4871, 0.2713, 0.7349};

[[noreturn]] void throw_not_converged() { throw Error("the eigensolver did not converge"); }

/// Cuts an interval into slices whose eigenvalues are counted, and solves them in ascending order.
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
    const GeneralEigen known = hinted_pairs(problem_, pending[0].box);
    while (!pending.empty()) {
      Slice slice = pending.back();
      pending.pop_back();
      if (slice.below.begin < done_.below) {
        slice.below.begin = done_.below;
        slice.box.real.low = done_.at;
      }
      if (slice.below.size() == 0 || solve_if_isolated(slice)) continue;
      SliceResult result = search_slice(problem_, slice, known, false);
      if (result.outcome == SliceResult::Outcome::kSolved) {
        take_(std::move(result.pairs));
      } else if (is_alone() && problem_.a.size <= kDenseWhenCrowded) {
        take_(hermitian_pairs(problem_.a, slice.below));
      } else if (!cut(slice, pending)) {
        solve_with_neighbours(slice);
      }
    }
  }

 private:
  bool is_alone() const { return problem_.partition.comm.size() == 1 && !problem_.structured; }

  /// Finding all the eigenvalues first costs O(n²), which pays if a fair share of them is wanted.
  bool is_direct_quicker() const {
    constexpr Index kLargestDirect = 6000;  // it may have to fall back on a dense matrix
    constexpr Index kUnknownsPerWanted = 20;
    const Index size = problem_.a.size;
    return is_alone() &&
           (size <= kAlwaysDense || (size <= kLargestDirect && wanted_.size() > kMostPerSlice &&
                                     wanted_.size() * kUnknownsPerWanted >= size));
  }

  /// Adds the slice's two parts to `pending`, unless it has no reliable cut.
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

  /// Moves a count towards a value, by bisection, as far as it stays the same.
  Count advanced(Count count, double towards) const {
    constexpr int kBisections = 12;  // a cluster that is 1/4096 as wide converges at once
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

  /// Solves a crowded slice as one cluster, if it belongs to one that is isolated. The cluster may
  /// extend beyond the slice, since an earlier cut may have passed through it.
  bool solve_if_isolated(const Slice& slice) {
    // A wider cluster cannot be isolated within a spectrum of order 1.
    constexpr double kWidestCluster = 3e-3;
    // It is not worth solving a cluster of which a much smaller part is wanted.
    constexpr Index kMostSolvedPerWanted = 4;
    const Interval real = slice.box.real;
    if (problem_.structured || slice.below.size() <= kMostPerSlice || real.width() > kWidestCluster)
      return false;
    const auto [low, high] = counts_around(real.middle(), 1.5 * real.width());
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
    while (gap < 1 && is_clear(4 * gap)) gap *= 4;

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

  /// The last resort for a slice that cannot be cut: block iteration with all eigenvalues near it.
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
  Range wanted_;  // the places in the spectrum of the interval's eigenvalues
  Count done_;    // the top of the last cluster
};

/// Cuts a box of a non-Hermitian problem into slices until a Krylov search exhausts each. If that
/// fails, or takes longer than a dense solver would, and the matrix is small enough, a dense solver
/// takes over.
class GeneralSlicer {
 public:
  GeneralSlicer(const Eigenproblem& problem, const TakePairs& take)
      : problem_(problem),
        take_(take),
        has_fallback_(!problem.structured && problem.a.size <= kLargestDenseFallback) {}

  /// False if the dense solver must take over.
  bool run(const Box& box) {
    if ((has_fallback_ && problem_.a.size <= kAlwaysDense) || !search(box)) return false;
    for (GeneralEigen& pairs : held_) take_(std::move(pairs));
    return true;
  }

 private:
  /// So many cuts shrink both sides of any box to rounding.
  static constexpr int kDeepest = 80;

  bool search(const Box& box) {
    const GeneralEigen known = hinted_pairs(problem_, box);
    Index runs = 0;
    for (std::vector<Slice> pending{{box, {}}}; !pending.empty();) {
      const Slice slice = pending.back();
      pending.pop_back();
      SliceResult result = search_slice(problem_, slice, known, has_fallback_);
      runs += result.runs;
      if (result.outcome == SliceResult::Outcome::kSolved) {
        if (has_fallback_) {
          held_.push_back(std::move(result.pairs));
        } else {
          found_ += result.pairs.values.size();
          take_(std::move(result.pairs));
        }
      } else if (result.outcome == SliceResult::Outcome::kCut && slice.depth < kDeepest &&
                 runs <= most_runs()) {
        cut(slice, pending);
      } else if (has_fallback_) {
        return false;
      } else {
        fail(result.outcome);
      }
    }
    return true;
  }

  /// The Krylov runs after which the search is given up.
  Index most_runs() const {
    // A healthy search takes less than one run for each eigenvalue, and some to close in on them.
    constexpr Index kRunsToCloseIn = 1000;
    constexpr Index kRunsPerEigenvalue = 10;
    // The dense solver takes roughly as long as n² / (this × (width + 20)) runs.
    constexpr Index kRunCost = 50;
    const Index size = problem_.a.size;
    if (!has_fallback_) return kRunsToCloseIn + kRunsPerEigenvalue * found_;
    return size <= kDenseWhenCrowded ? 0 : size * size / (kRunCost * (problem_.a.width + 20));
  }

  static void cut(const Slice& slice, std::vector<Slice>& pending) {
    Slice first{slice.box, {}, slice.depth + 1};
    Slice second = first;
    const auto side =
        slice.box.real.width() > slice.box.imaginary.width() ? &Box::real : &Box::imaginary;
    (first.box.*side).high = (second.box.*side).low =
        (slice.box.*side).low + kCutShares[0] * (slice.box.*side).width();
    pending.insert(pending.end(), {second, first});
  }

  [[noreturn]] static void fail(SliceResult::Outcome outcome) {
    if (outcome == SliceResult::Outcome::kCut) throw_not_converged();
    throw Error(
        fmt::format("the window holds {} of a non-Hermitian matrix. That needs the dense solver, "
                    "which takes at "
                    "most {} unknowns",
                    outcome == SliceResult::Outcome::kSensitive ? "very ill-conditioned eigenvalues"
                                                                : "a highly degenerate level",
                    kLargestDenseFallback));
  }

  const Eigenproblem& problem_;
  const TakePairs& take_;
  bool has_fallback_;
  std::vector<GeneralEigen> held_;  // until it is known that the dense solver is not needed
  Index found_ = 0;
};

GeneralEigen dense_pairs_in(const Eigenproblem& problem, const Box& box) {
  const Partition& partition = problem.partition;
  GeneralEigen pairs;
  partition.comm.on_root([&] {
    pairs = chosen_pairs(whole_spectrum(problem.a, false), [&](Complex value) {
      return box.real.contains(value.real()) && box.imaginary.contains(value.imag());
    });
  });
  partition.comm.broadcast(pairs);
  return {pairs.values, pairs.vectors.middleRows(partition.mine.begin, partition.mine.size())};
}

double normalised_value(const Eigenproblem& problem, double value) {
  return (value - problem.origin) / problem.unit;
}

}  // namespace

Eigenproblem Eigenproblem::normalised() const {
  return {partition, a.rescaled(origin, unit), hermitian, hints, structured, 0, 1, resolution};
}

Index eigenvalues_below(const Eigenproblem& problem, double value) {
  return count_near(problem.normalised(), normalised_value(problem, value), -1).below;
}

Index count_in(const Eigenproblem& problem, Interval interval) {
  return count_near(problem.normalised(), normalised_value(problem, interval.high), 1).below -
         eigenvalues_below(problem, interval.low);
}

void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take) {
  const Eigenproblem normalised = problem.normalised();
  const Interval real{normalised_value(problem, box.real.low),
                      normalised_value(problem, box.real.high)};
  const TakePairs restore = [&](GeneralEigen pairs) {
    pairs.values = problem.origin + problem.unit * pairs.values.array();
    take(std::move(pairs));
  };
  if (problem.hermitian) return HermitianSlicer(normalised, restore).run(real);
  const Box scaled{real, {box.imaginary.low / problem.unit, box.imaginary.high / problem.unit}};
  if (!krylov_spectrum_in(normalised, scaled, restore)) restore(dense_pairs_in(normalised, scaled));
}

bool krylov_spectrum_in(const Eigenproblem& problem, const Box& box,
                        const std::function<void(GeneralEigen)>& take) {
  return GeneralSlicer(problem, take).run(box);
}

}  // namespace gyrowave::banded

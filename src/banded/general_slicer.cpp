#include <fmt/format.h>

#include <utility>
#include <vector>
#include "gyrowave/banded/slice.hpp"
#include "gyrowave/banded/slicers.hpp"
#include "gyrowave/core/error.hpp"

namespace gyrowave::banded {

namespace {

/// Cuts a box into slices, until a Krylov search finds all the eigenvalues of each. If that fails,
/// or takes longer than a dense solver would, a matrix that is small enough is left to the dense
/// solver.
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
  /// This many cuts shrink both sides of any box to the rounding error.
  static constexpr int kDeepest = 80;

  bool search(const Box& box) {
    const GeneralEigen known = localised_pairs(problem_, box);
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

  /// The number of Krylov runs after which the search is given up.
  Index most_runs() const {
    // A search that goes well takes less than one run for each eigenvalue, and some more to find
    // the slices that hold them. Both limits are safe margins.
    constexpr Index kRunsToCloseIn = 1000;
    constexpr Index kRunsPerEigenvalue = 10;
    // A run costs about n (width + kRunOverhead), and the dense solver n³ / kRunCost.
    constexpr Index kRunCost = 50;
    constexpr Index kRunOverhead = 20;
    const Index size = problem_.a.size;
    if (!has_fallback_) return kRunsToCloseIn + kRunsPerEigenvalue * found_;
    return size <= kDenseWhenCrowded ? 0
                                     : size * size / (kRunCost * (problem_.a.width + kRunOverhead));
  }

  /// Cuts the slice's longer side.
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
  std::vector<GeneralEigen> held_;  // results, kept back while the dense solver may still take over
  Index found_ = 0;
};

}  // namespace

bool slice_general(const Eigenproblem& problem, const Box& box, const TakePairs& take) {
  return GeneralSlicer(problem, take).run(box);
}

}  // namespace gyrowave::banded

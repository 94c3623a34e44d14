#include "gyrowave/strip/eigensolver.hpp"

#include <numeric>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/strip/krylov.hpp"

namespace gyrowave::strip {

namespace {

constexpr Index kMostPerSlice = 12;
constexpr int kDeepest = 70;
constexpr Index kAlwaysDense = 100;
constexpr Index kDenseWhenCrowded = 400;
constexpr double kMostGrowth = 1e6;

/// A part of the box, with the number of eigenvalues below each of its ends if those are known.
struct Slice {
  Box box;
  Range below;
  int depth = 0;
};

GeneralEigen chosen_pairs(const GeneralEigen& pairs, const std::function<bool(Complex)>& keep) {
  std::vector<Index> kept;
  for (Index i = 0; i < pairs.values.size(); ++i) {
    if (keep(pairs.values[i])) kept.push_back(i);
  }
  return {pairs.values(kept), pairs.vectors(Eigen::all, kept)};
}

/// The Ritz pairs of an orthonormal basis.
GeneralEigen ritz_pairs(const Eigenproblem& problem, const Matrix& space) {
  if (space.cols() == 0) return {Vector(0), space};
  const Partition& partition = problem.partition;
  const Matrix projected = partition.inner(space, problem.multiply(space));
  // The root solves, so that no processor's rounding picks other phases.
  GeneralEigen ritz;
  partition.comm.on_root([&] {
    const HermitianEigen real = problem.hermitian ? eigh(projected) : HermitianEigen();
    ritz = problem.hermitian ? GeneralEigen{real.values, real.vectors} : eig(projected);
  });
  partition.comm.broadcast(ritz);
  return {ritz.values, space * ritz.vectors};
}

class Slicer {
 public:
  explicit Slicer(const Eigenproblem& problem)
      : problem_(problem), seeds_{Vector(0), Matrix(problem.partition.mine.size(), 0)} {}

  void run(const Box& box, const std::function<void(GeneralEigen)>& take) {
    std::vector<Slice> pending{{box, {}, 0}};
    if (problem_.hermitian) {
      pending[0].below = {eigenvalues_below(problem_, box.real.low),
                          eigenvalues_below(problem_, box.real.high)};
      if (pending[0].below.size() == 0) return;
    }
    for (const Range hint : problem_.hints) add_seeds(hint, box);
    while (!pending.empty()) {
      const Slice slice = pending.back();
      pending.pop_back();
      if (problem_.hermitian && slice.below.size() == 0) continue;
      if (std::optional<GeneralEigen> found = solve(slice)) {
        take(std::move(*found));
        continue;
      }
      if (slice.depth == kDeepest)
        throw Error("the strip eigensolver did not converge in strip.window");
      // The cut is off centre, to miss the real axis and the eigenvalues that symmetry puts there.
      Slice first{slice.box, slice.below, slice.depth + 1};
      Slice second = first;
      const auto side =
          slice.box.real.width() > slice.box.imaginary.width() ? &Box::real : &Box::imaginary;
      const double cut = (first.box.*side).high = (second.box.*side).low =
          (slice.box.*side).low + 0.4871 * (slice.box.*side).width();
      if (problem_.hermitian)
        first.below.end = second.below.begin =
            std::clamp(eigenvalues_below(problem_, cut), slice.below.begin, slice.below.end);
      pending.insert(pending.end(), {second, first});
    }
  }

 private:
  bool is_inside(const Box& box, Complex value) const {
    return box.real.contains(value.real()) &&
           (problem_.hermitian || box.imaginary.contains(value.imag()));
  }

  /// A mode of the hint's own problem that vanishes where the hint is cut out is a mode of the
  /// whole.
  void add_seeds(Range hint, const Box& box) {
    const Index w = problem_.a.width;
    GeneralEigen seeds;
    problem_.partition.comm.on_root([&] {
      Matrix space(hint.size(), 0);
      const Eigenproblem small{Partition::whole(hint.size()), problem_.a.part(hint),
                               problem_.hermitian};
      if (small.hermitian && count_in(small, box.real) > kMostPerSlice) return;
      spectrum_in(small, box,
                  [&](const GeneralEigen& pairs) { append_columns(space, pairs.vectors); });
      if (space.cols() == 0 || space.cols() > kMostPerSlice) return;
      space = small.partition.orthonormal(space);
      Matrix ends = Matrix::Zero(2 * w + space.cols(), space.cols());
      if (hint.begin > 0) ends.topRows(w) = space.topRows(w);
      if (hint.end < problem_.a.size) ends.middleRows(w, w) = space.bottomRows(w);
      const Svd parts = svd(ends);
      const GeneralEigen ritz = ritz_pairs(
          small,
          space * parts.v_adjoint.bottomRows((parts.sigma.array() < 1e-12).count()).adjoint());
      const Matrix residuals =
          small.partition.multiply(small.a, ritz.vectors) - ritz.vectors * ritz.values.asDiagonal();
      std::vector<Index> exact;
      for (Index j = 0; j < ritz.values.size(); ++j) {
        if (residuals.col(j).norm() < 1e-10) exact.push_back(j);
      }
      seeds = {ritz.values(exact), ritz.vectors(Eigen::all, exact)};
    });
    problem_.partition.comm.broadcast(seeds);
    const Index count = seeds.values.size();
    if (count == 0) return;
    const Range mine = problem_.partition.mine;
    Matrix wide = Matrix::Zero(mine.size(), count);
    if (const Range both = mine & hint; both.size() > 0)
      wide.middleRows(both.begin - mine.begin, both.size()) =
          seeds.vectors.middleRows(both.begin - hint.begin, both.size());
    append_columns(seeds_.vectors, wide);
    seeds_.values.conservativeResize(seeds_.vectors.cols());
    seeds_.values.tail(count) = seeds.values;
  }

  /// Noise, of which the hints hold as much as all the rest.
  Vector start_vector(Index draw) const {
    const Range mine = problem_.partition.mine;
    Vector start(mine.size());
    for (Index i = 0; i < start.size(); ++i) {
      const std::uint64_t bits = hashed({mine.begin + i, draw});
      start[i] =
          Complex(static_cast<std::int32_t>(bits), static_cast<std::int32_t>(bits >> 32U)) * 1e-9;
    }
    for (const Range hint : problem_.hints) {
      const Range both = mine & hint;
      if (both.size() > 0)
        start.segment(both.begin - mine.begin, both.size()) *=
            std::sqrt(problem_.a.size / hint.size());
    }
    return start;
  }

  /// Empty if the slice must be cut up.
  std::optional<GeneralEigen> solve(const Slice& slice) const {
    const bool alone = problem_.partition.comm.size() == 1 && !problem_.structured;
    std::optional<GeneralEigen> found;
    if (problem_.a.size > kAlwaysDense || !alone) found = search(slice);
    if (found || !alone || problem_.a.size > kDenseWhenCrowded) return found;
    const GeneralEigen all = whole_spectrum(problem_.a, problem_.hermitian);
    if (!problem_.hermitian)
      return chosen_pairs(all, [&](Complex value) { return is_inside(slice.box, value); });
    return GeneralEigen{all.values.segment(slice.below.begin, slice.below.size()),
                        all.vectors.middleCols(slice.below.begin, slice.below.size())};
  }

  std::optional<GeneralEigen> search(const Slice& slice) const {
    const Box& box = slice.box;
    const bool hermitian = problem_.hermitian;
    const double rounding = 1e-11 * (1 + std::abs(box.real.middle()));
    // No cut can separate a degenerate level.
    const bool tiny = box.real.width() + box.imaginary.width() < 100 * rounding;
    if (hermitian && slice.below.size() > kMostPerSlice && !tiny) return std::nullopt;

    // The shift is a little off centre, where a user's window may have an eigenvalue.
    double off_centre = 0.00173 * box.real.width() + 10 * rounding;
    const auto radius = [&] {
      return std::hypot(box.real.width() / 2 + off_centre + rounding, box.imaginary.width() / 2);
    };
    const auto shift = [&] {
      return Complex(box.real.middle() + off_centre, box.imaginary.middle());
    };
    const Box padded{{box.real.low - rounding, box.real.high + rounding}, box.imaginary};
    const auto inside = [&](Complex value) { return is_inside(hermitian ? padded : box, value); };

    GeneralEigen pairs =
        chosen_pairs(seeds_, [&](Complex value) { return std::abs(value - shift()) < radius(); });
    std::unique_ptr<Factors> lu;
    // One Krylov space holds one vector of a degenerate level, so it may take several runs.
    for (;;) {
      const Index missing =
          slice.below.size() - std::count_if(pairs.values.begin(), pairs.values.end(), inside);
      if (hermitian && missing <= 0) break;
      // A lone mode may lie next to a continuum, where Krylov methods crawl. Counting is cheap, so
      // the slice closes in on it first.
      if (hermitian && !lu && missing <= 2 && slice.depth % 5 != 4 && !tiny &&
          problem_.a.size > kDenseWhenCrowded && (!problem_.structured || slice.depth % 5 != 0))
        return std::nullopt;
      if (!hermitian && pairs.values.size() > kMostPerSlice && !tiny) return std::nullopt;
      for (int attempt = 0; !lu || (lu->growth() > kMostGrowth && attempt > 0 && attempt < 4);
           ++attempt) {
        if (attempt > 0) off_centre *= 5;
        lu.reset();
        lu = problem_.factor(shift(), Factors::Keep::kFactors);
      }
      Matrix space = problem_.partition.orthonormal(pairs.vectors);
      const Index wanted = hermitian ? std::min(missing, kMostPerSlice)
                           : pairs.values.size() > 0 && !problem_.hints.empty() ? 2
                                                                                : kMostPerSlice / 2;
      const std::optional<Matrix> more =
          DiscSearch{problem_.partition, *lu, hermitian, radius(), wanted}.run(
              space, start_vector(space.cols()));
      if (!more || (hermitian && more->cols() == 0)) return std::nullopt;
      if (more->cols() == 0) break;
      append_columns(space, *more);
      pairs = ritz_pairs(problem_, problem_.partition.orthonormal(std::move(space)));
    }
    pairs = chosen_pairs(pairs, inside);
    if (!hermitian || pairs.values.size() == slice.below.size()) return pairs;
    // An eigenvalue lies within rounding of an end, and the inertia says on which side.
    std::vector<Index> order(pairs.values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](Index i) { return std::abs(pairs.values[i] - box.real.middle()); });
    order.resize(slice.below.size());
    return GeneralEigen{pairs.values(order), pairs.vectors(Eigen::all, order)};
  }

  const Eigenproblem& problem_;
  GeneralEigen seeds_;
};

}  // namespace

Index eigenvalues_below(const Eigenproblem& problem, double value) {
  return problem.factor(value, Factors::Keep::kInertia)->below();
}

Index count_in(const Eigenproblem& problem, Interval interval) {
  return eigenvalues_below(problem, interval.high) - eigenvalues_below(problem, interval.low);
}

void spectrum_in(const Eigenproblem& problem, const Box& box,
                 const std::function<void(GeneralEigen)>& take) {
  Slicer(problem).run(box, take);
}

}  // namespace gyrowave::strip

#include "gyrowave/banded/slice.hpp"

#include <numeric>
#include "gyrowave/banded/cluster.hpp"
#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/banded/krylov.hpp"

namespace gyrowave::banded {

namespace {

using Outcome = SliceResult::Outcome;

/// The shift lies this fraction of the width off centre, because an interval is often centred on an
/// eigenvalue. The number is arbitrary, and is chosen to avoid round values too.
constexpr double kOffCentre = 0.00173;
/// It lies off centre by this many times Slice::rounding in addition, for a slice of no width.
constexpr double kLeastOffCentre = 10;
/// Factors with larger multipliers than this have lost too many digits. The shift then moves five
/// times farther off centre, which after three moves is still only a fifth of the width.
constexpr double kMostGrowth = 1e6;
constexpr double kShiftMoveFactor = 5;
constexpr int kMostShiftMoves = 3;
/// Limits on the condition number of a slice's eigenvalues, which is about ‖(A − shift)⁻¹‖ times
/// the slice's size. Above the first a dense solver is more accurate. Above the second the Krylov
/// results are only noise.
constexpr double kIllConditioned = 1e6;
constexpr double kHopeless = 1e11;
/// Eigenvalues that are closer than this many times Slice::rounding count as equal. It is a safe
/// margin.
constexpr double kEqualWithin = 100;
/// The search gives up on a degenerate level of a non-Hermitian problem at this many vectors. They
/// are found a few at a time, so the cost grows with the cube of their number.
constexpr Index kLargestLevel = 200;

/// The Rayleigh-Ritz approximations to eigenpairs, within the span of these orthonormal columns.
GeneralEigen ritz_pairs(const Eigenproblem& problem, const Matrix& space) {
  if (space.cols() == 0) return {Vector(0), space};
  const Partition& partition = problem.partition;
  const GeneralEigen ritz = small_pairs(
      partition.comm, partition.inner(space, problem.multiply(space)), problem.hermitian);
  return {ritz.values, space * ritz.vectors};
}

/// Not collective: the eigenpairs of a submatrix whose vectors vanish at the ends where it is cut
/// out. These are eigenpairs of the whole matrix too. It returns none if the submatrix has more
/// than kMostPerSlice eigenvalues in the box.
GeneralEigen pairs_confined_to(const Eigenproblem& problem, Range unknowns, const Box& box) {
  constexpr double kVanishing = 1e-12;  // an amplitude as small as the Krylov solver's tolerance
  // A safe margin above that. A structured matrix comes from finite elements, whose highest
  // eigenvalues magnify the residual of an accurate vector.
  const double most_residual = problem.structured ? 1e-6 : 1e-10;
  const Index w = problem.a.width;
  Eigenproblem small{Partition::whole(unknowns.size()), problem.a.part(unknowns),
                     problem.hermitian};
  small.resolution = problem.resolution;
  if (problem.structured) small.structured = problem.structured->part(unknowns);
  if (small.hermitian && count_in(small, box.real) > kMostPerSlice) return {};
  Matrix space(unknowns.size(), 0);
  spectrum_in(small, box, [&](const GeneralEigen& pairs) { append_columns(space, pairs.vectors); });
  if (space.cols() == 0 || space.cols() > kMostPerSlice) return {};

  // The combinations that vanish at the ends are the null space of `ends`.
  space = small.partition.orthonormal(space);
  Matrix ends = Matrix::Zero(2 * w + space.cols(), space.cols());
  if (unknowns.begin > 0) ends.topRows(w) = space.topRows(w);
  if (unknowns.end < problem.a.size) ends.middleRows(w, w) = space.bottomRows(w);
  const Svd parts = svd(ends);
  const Index confined = (parts.sigma.array() < kVanishing).count();
  const GeneralEigen ritz =
      ritz_pairs(small, space * parts.v_adjoint.bottomRows(confined).adjoint());
  const Matrix residuals = small.multiply(ritz.vectors) - ritz.vectors * ritz.values.asDiagonal();
  std::vector<Index> exact;
  for (Index j = 0; j < ritz.values.size(); ++j) {
    if (residuals.col(j).norm() < most_residual) exact.push_back(j);
  }
  return {ritz.values(exact), ritz.vectors(Eigen::indexing::all, exact)};
}

/// Finds the eigenpairs in a disc that holds the slice, and keeps those in the slice.
class SliceSearch {
 public:
  SliceSearch(const Eigenproblem& problem, const Slice& slice, bool has_fallback)
      : problem_(problem),
        slice_(slice),
        has_fallback_(has_fallback),
        off_centre_(kOffCentre * slice.box.real.width() + kLeastOffCentre * slice.rounding()) {}

  SliceResult run(const GeneralEigen& known) {
    if (problem_.hermitian && slice_.below.size() > kMostPerSlice) return {};
    pairs_ =
        chosen_pairs(known, [&](Complex value) { return std::abs(value - shift()) < radius(); });
    const Outcome outcome = problem_.hermitian ? find_counted() : find_uncounted();
    return {outcome, outcome == Outcome::kSolved ? pairs_inside() : GeneralEigen(), runs_};
  }

 private:
  Complex shift() const {
    return {slice_.box.real.middle() + off_centre_, slice_.box.imaginary.middle()};
  }
  double radius() const {
    return std::hypot(slice_.box.real.width() / 2 + off_centre_ + slice_.rounding(),
                      slice_.box.imaginary.width() / 2);
  }
  bool is_inside(Complex value) const {
    const auto& [real, imaginary] = slice_.box;
    if (!problem_.hermitian) return real.contains(value.real()) && imaginary.contains(value.imag());
    return std::abs(value.real() - real.middle()) <= real.width() / 2 + slice_.rounding();
  }
  Index missing() const {
    return slice_.below.size() - std::count_if(pairs_.values.begin(), pairs_.values.end(),
                                               [&](Complex value) { return is_inside(value); });
  }

  /// A Hermitian slice is done when it has as many eigenvalues as the inertia demands. One Krylov
  /// space holds only one vector of a degenerate level, so that may take several runs.
  Outcome find_counted() {
    if (missing() <= 0) return Outcome::kSolved;
    if (should_narrow_first()) return Outcome::kCut;
    factor();
    if (!problem_.structured &&
        lu_->growth() > std::max(kMostGrowth, growth_by_chance(problem_.a.size)))
      return Outcome::kCut;
    while (missing() > 0) {
      // The disc is slightly larger than the slice. If it yields this many pairs and some are still
      // missing, the runs are finding a degenerate level just outside the slice.
      constexpr Index kMostInDisc = 2 * kMostPerSlice;
      if (pairs_.values.size() > kMostInDisc) return Outcome::kCut;
      if (extend(missing()).value_or(0) == 0) return Outcome::kCut;
    }
    return Outcome::kSolved;
  }

  /// A non-Hermitian slice is done when a further run finds nothing in the disc.
  Outcome find_uncounted() {
    while (pairs_.values.size() <= (slice_.is_tiny() ? kLargestLevel : kMostPerSlice)) {
      if (!lu_) {
        factor();
        if (is_too_sensitive()) return Outcome::kSensitive;
      }
      // Once the localised eigenpairs are known there are seldom more, so a small run is enough to
      // check that.
      constexpr Index kWantedInCheck = 2;
      constexpr Index kWantedInSearch = kMostPerSlice / 2;
      const bool is_check = pairs_.values.size() > 0 && !problem_.hints.empty();
      const std::optional<Index> more = extend(is_check ? kWantedInCheck : kWantedInSearch);
      if (!more) return Outcome::kCut;
      if (*more == 0) return Outcome::kSolved;
    }
    return slice_.is_tiny() || (has_fallback_ && holds_one_level()) ? Outcome::kDegenerate
                                                                    : Outcome::kCut;
  }

  /// Whether to cut the slice without trying a Krylov run. One or two eigenvalues may lie next to a
  /// continuum, where Krylov methods converge slowly. Counting is much cheaper than a run, so the
  /// slice is bisected several times between two attempts.
  bool should_narrow_first() const {
    constexpr Index kFew = 2;
    constexpr int kCutsPerAttempt = 5;
    constexpr Index kSmallMatrix = 400;  // up to this size an attempt costs little
    if (missing() > kFew || slice_.is_tiny() || problem_.a.size <= kSmallMatrix) return false;
    const int turn = slice_.depth % kCutsPerAttempt;
    // Counting is expensive for a structured matrix, so there a run is also tried before the first
    // cut of each round.
    return turn != kCutsPerAttempt - 1 && !(problem_.structured && turn == 0);
  }

  void factor() {
    for (int move = 0;; ++move, off_centre_ *= kShiftMoveFactor) {
      lu_.reset();
      lu_ = problem_.factor(shift(), Factors::Keep::kFactors);
      if (lu_->growth() <= kMostGrowth || move == kMostShiftMoves) return;
    }
  }

  /// Estimates the condition number by applying (A − shift)⁻¹ to a random vector.
  bool is_too_sensitive() const {
    Matrix x = random_entries(problem_.partition.mine, {0, 1});
    lu_->solve(x.data());
    const double condition = radius() * problem_.partition.norms(x)[0] / std::sqrt(problem_.a.size);
    return std::isnan(condition) || condition > (has_fallback_ ? kIllConditioned : kHopeless);
  }

  /// Whether more than half of the eigenvalues found are equal.
  bool holds_one_level() const {
    const Vector& values = pairs_.values;
    return std::any_of(values.begin(), values.end(), [&](Complex value) {
      return 2 * ((values.array() - value).abs() < kEqualWithin * slice_.rounding()).count() >
             values.size();
    });
  }

  /// A random start vector. Each range in which localised eigenvectors are expected gets about as
  /// much weight as all the other rows together.
  Vector start_vector(Index draw) const {
    const Range mine = problem_.partition.mine;
    Vector start = random_entries(mine, {draw, draw + 1});
    for (const Range likely : problem_.hints) {
      if (const Range both = mine & likely; both.size() > 0)
        start.segment(both.begin - mine.begin, both.size()) *=
            std::sqrt(problem_.a.size / likely.size());
    }
    return start;
  }

  /// One Krylov run, with all that was found deflated. Returns how many more eigenvalues it finds
  /// in the disc, or nothing if it stalls.
  std::optional<Index> extend(Index wanted) {
    ++runs_;
    const Partition& partition = problem_.partition;
    Matrix space = partition.orthonormal(pairs_.vectors);
    const std::optional<Matrix> more =
        DiscSearch{partition, *lu_, problem_.hermitian, radius(), wanted}.run(
            space, start_vector(space.cols()));
    if (!more) return std::nullopt;
    if (more->cols() == 0) return 0;
    const Index before = pairs_.values.size();
    append_columns(space, *more);
    pairs_ = ritz_pairs(problem_, partition.orthonormal(std::move(space)));
    if (pairs_.values.size() <= before) return std::nullopt;
    return pairs_.values.size() - before;
  }

  GeneralEigen pairs_inside() const {
    GeneralEigen pairs = chosen_pairs(pairs_, [&](Complex value) { return is_inside(value); });
    if (!problem_.hermitian || pairs.values.size() == slice_.below.size()) return pairs;
    // There are too many, because an eigenvalue within rounding of an end was counted as outside.
    // Those nearest to the middle are kept.
    std::vector<Index> order(pairs.values.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(
        order, {}, [&](Index i) { return std::abs(pairs.values[i] - slice_.box.real.middle()); });
    order.resize(slice_.below.size());
    return {pairs.values(order), pairs.vectors(Eigen::indexing::all, order)};
  }

  const Eigenproblem& problem_;
  const Slice& slice_;
  bool has_fallback_;
  double off_centre_;
  std::unique_ptr<Factors> lu_;
  GeneralEigen pairs_;  // in the disc
  Index runs_ = 0;
};

}  // namespace

double Slice::rounding() const {
  constexpr double kRelativeError = 1e-11;  // ten times the Krylov solver's tolerance
  return kRelativeError * (1 + std::abs(box.real.middle()));
}

bool Slice::is_tiny() const {
  return box.real.width() + box.imaginary.width() < kEqualWithin * rounding();
}

std::vector<Index> indices_where(const Vector& values, const std::function<bool(Complex)>& keep) {
  std::vector<Index> kept;
  for (Index i = 0; i < values.size(); ++i) {
    if (keep(values[i])) kept.push_back(i);
  }
  return kept;
}

GeneralEigen chosen_pairs(const GeneralEigen& pairs, const std::function<bool(Complex)>& keep) {
  const std::vector<Index> kept = indices_where(pairs.values, keep);
  return {pairs.values(kept), pairs.vectors(Eigen::indexing::all, kept)};
}

GeneralEigen localised_pairs(const Eigenproblem& problem, const Box& box) {
  const Range mine = problem.partition.mine;
  GeneralEigen all{Vector(0), Matrix(mine.size(), 0)};
  for (const Range likely : problem.hints) {
    GeneralEigen local;
    problem.partition.comm.on_root([&] { local = pairs_confined_to(problem, likely, box); });
    problem.partition.comm.broadcast(local);
    const Index count = local.values.size();
    if (count == 0) continue;
    Matrix padded = Matrix::Zero(mine.size(), count);
    if (const Range both = mine & likely; both.size() > 0)
      padded.middleRows(both.begin - mine.begin, both.size()) =
          local.vectors.middleRows(both.begin - likely.begin, both.size());
    append_columns(all.vectors, padded);
    all.values.conservativeResize(all.vectors.cols());
    all.values.tail(count) = local.values;
  }
  return all;
}

SliceResult search_slice(const Eigenproblem& problem, const Slice& slice, const GeneralEigen& known,
                         bool has_fallback) {
  return SliceSearch(problem, slice, has_fallback).run(known);
}

}  // namespace gyrowave::banded

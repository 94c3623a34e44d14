#include "gyrowave/evolve/modal/slices.hpp"

#include <fmt/format.h>
#include <slepceps.h>

#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::evolve {
namespace {

/// A matrix of up to this size is solved by LAPACK. Any larger one has room for the Krylov basis.
constexpr Index kLargestDense = 300;
/// A slice with more modes is cut again, and a Krylov run seeks no more than this.
constexpr Index kMostModesInSlice = 3 * kModesInSlice / 2;
/// Rounding errors in the factors are about 1e-16 × growth, relative to the spectrum's width. With
/// more growth than this, neither a count nor a solution is trusted.
constexpr double kMostGrowth = 1e7;

/// Twice the number wanted, as SLEPc advises, and some spare vectors for a slice of few modes.
Index krylov_dimension(Index wanted) {
  constexpr Index kSpare = 20;
  return 2 * wanted + kSpare;
}

/// The width of the spectrum, to which tolerances refer. It is positive even for a multiple of the
/// identity.
double spectrum_width(const SiteMatrix& matrix) {
  constexpr double kLeastShareOfNorm = 1e-4;  // keeps 1e-10 of the width above rounding
  const double width = std::max(matrix.bounds().width(), kLeastShareOfNorm * matrix.norm());
  return width > 0 ? width : 1;
}

/// The count at the value if it is reliable, or else a little above it (way = 1) or below (−1).
banded::Count reliable_count(const Dissection& dissection, double value, int way) {
  constexpr double kStepGrowth = 4;
  constexpr int kMostMoves = 8;  // which go 0.1% of the spectrum's width in all
  double step = way * spectrum_width(dissection.matrix()) * 2 / kMostGrowth;
  for (int move = 0; move < kMostMoves; ++move, step *= kStepGrowth) {
    const FrontalFactors factors(dissection, value, banded::Factors::Keep::kInertia);
    if (factors.growth() <= kMostGrowth) return {value, factors.below()};
    value += step;
  }
  throw Error("the modes cannot be counted, since the elimination is unstable");
}

/// The factors at the middle of the range, or beside it if the middle is too near an eigenvalue of
/// the matrix or of a front.
std::pair<double, std::unique_ptr<FrontalFactors>> factors_within(const Dissection& dissection,
                                                                  Interval range) {
  // Some growth is accepted only once the first few shifts have failed, since it costs accuracy.
  constexpr double kGoodGrowth = 1e5;
  constexpr int kChoosyTries = 2;
  constexpr int kMostTries = 8;
  constexpr double kFirstMove = 0.0137;  // of the range; no simple fraction, to miss any symmetry
  for (int i = 0; i < kMostTries; ++i) {
    const double shift = range.middle() + kFirstMove * i * i * range.width();
    auto factors =
        std::make_unique<FrontalFactors>(dissection, shift, banded::Factors::Keep::kFactors);
    if (factors->growth() <= (i < kChoosyTries ? kGoodGrowth : kMostGrowth))
      return {shift, std::move(factors)};
  }
  throw Error("the modes cannot be found, since the elimination is unstable");
}

PetscErrorCode apply_inverse(Mat shell, Vec x, Vec y) {
  return parallel::guarded([&] {
    FrontalFactors* factors = nullptr;
    parallel::check(MatShellGetContext(shell, static_cast<void*>(&factors)));
    parallel::check(VecCopy(x, y));
    factors->solve(parallel::WriteEntries(y).span().data());
  });
}

/// A Vec over one column, whose entries PETSc does not own.
parallel::VecHandle vec_of_column(const Matrix& vectors, Index column) {
  parallel::VecHandle vec;
  parallel::check(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, parallel::petsc_size(vectors.rows()),
                                        &vectors(0, column), vec.out()));
  return vec;
}

/// One Krylov run for the `wanted` eigenpairs of (H − shift)⁻¹ with the largest moduli, among those
/// orthogonal to `known`. It returns all that have converged, which may be fewer or more.
HermitianEigen krylov_run(FrontalFactors& factors, const Matrix& known, const Matrix& start,
                          Index wanted) {
  using parallel::check;
  constexpr double kTolerance = 1e-12;  // of the relative residual; about the factors' own error
  // A run that misses a copy of a degenerate eigenvalue turns to those outside the slice, which may
  // converge slowly. A new start then helps more than further restarts.
  constexpr PetscInt kMostRestarts = 12;
  const PetscInt size = parallel::petsc_size(start.rows());
  parallel::Handle<Mat, MatDestroy> inverse;
  check(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, &factors, inverse.out()));
  parallel::set_product(inverse, &apply_inverse);
  parallel::Handle<EPS, EPSDestroy> eps;
  check(EPSCreate(PETSC_COMM_SELF, eps.out()));
  check(EPSSetOperators(eps, inverse, nullptr));
  check(EPSSetProblemType(eps, EPS_HEP));
  check(EPSSetType(eps, EPSKRYLOVSCHUR));
  const Index dimension = std::min(krylov_dimension(wanted), start.rows() - known.cols());
  check(EPSSetDimensions(eps, parallel::petsc_size(wanted), parallel::petsc_size(dimension),
                         PETSC_DEFAULT));
  check(EPSSetTolerances(eps, kTolerance, kMostRestarts));

  std::vector<parallel::VecHandle> owners;
  owners.reserve(known.cols() + 1);
  owners.push_back(vec_of_column(start, 0));
  for (Index j = 0; j < known.cols(); ++j) owners.push_back(vec_of_column(known, j));
  std::vector<Vec> vecs(owners.begin(), owners.end());
  check(EPSSetInitialSpace(eps, 1, vecs.data()));
  check(EPSSetDeflationSpace(eps, parallel::petsc_size(known.cols()), vecs.data() + 1));
  check(EPSSolve(eps));

  PetscInt converged = 0;
  check(EPSGetConverged(eps, &converged));
  HermitianEigen pairs{RealVector(converged), Matrix(size, converged)};
  for (PetscInt j = 0; j < converged; ++j) {
    Complex value;
    check(EPSGetEigenpair(eps, j, &value, nullptr, vec_of_column(pairs.vectors, j), nullptr));
    pairs.values[j] = value.real();
  }
  return pairs;
}

}  // namespace

Slice count_window(const parallel::Communicator& comm, const Dissection& dissection,
                   Interval eigenvalues) {
  constexpr double kClosure = 1e-10;  // takes in an eigenvalue that lies on an end
  constexpr double kBeyond = 1e-3;    // keeps the outermost eigenvalues well inside their slices
  const SiteMatrix& matrix = dissection.matrix();
  const double width = spectrum_width(matrix);
  const Interval all{matrix.bounds().low - kBeyond * width, matrix.bounds().high + kBeyond * width};
  const std::vector<banded::Count> ends = comm.map(2, [&](Index end) -> banded::Count {
    const int way = end == 0 ? -1 : 1;
    const double value = (end == 0 ? eigenvalues.low : eigenvalues.high) + way * kClosure * width;
    if (value <= all.low) return {all.low, 0};
    if (value >= all.high) return {all.high, matrix.size()};
    return reliable_count(dissection, value, way);
  });
  return {ends[0], ends[1]};
}

std::vector<Slice> cut_window(const parallel::Communicator& comm, const Dissection& dissection,
                              const Slice& window, Reporter& reporter) {
  // A share of the spectrum's width. In a thinner slice, the shift would lie so near a cluster of
  // eigenvalues that the factors' growth passed its limit.
  constexpr double kThinnest = 1e3 / kMostGrowth;
  // A slice is cut into no more parts at once, since its eigenvalues may all lie in one of them.
  constexpr Index kMostParts = 8;
  // Shifts the cuts by this share of a part, away from the middle of a symmetric spectrum.
  constexpr double kOffset = 0.0173;
  const double thinnest = kThinnest * spectrum_width(dissection.matrix());
  std::vector<banded::Count> counts{window.low, window.high};
  std::vector<Slice> slices;
  for (;;) {
    slices.clear();
    std::vector<double> cuts;
    for (std::size_t i = 1; i < counts.size(); ++i) {
      const Slice slice{counts[i - 1], counts[i]};
      if (slice.count() < 0) throw Error("the counts of the modes contradict each other");
      if (slice.count() == 0) continue;
      slices.push_back(slice);
      if (slice.count() <= kMostModesInSlice || dissection.matrix().size() <= kLargestDense ||
          slice.range().width() < thinnest)
        continue;
      const Index parts = std::min((slice.count() - 1) / kModesInSlice + 1, kMostParts);
      for (Index part = 1; part < parts; ++part)
        cuts.push_back(slice.low.at + slice.range().width() *
                                          (static_cast<double>(part) + kOffset) /
                                          static_cast<double>(parts));
    }
    if (cuts.empty()) return slices;
    const std::vector<banded::Count> added = comm.map(
        std::ssize(cuts), [&](Index i) { return reliable_count(dissection, cuts[i], 1); },
        [&](double fraction) { reporter.progress("counting modes", fraction); });
    const std::size_t before = counts.size();
    // A count that had to move may have left the window, or have met another.
    for (const banded::Count& count : added) {
      if (count.at < window.high.at &&
          std::ranges::count(counts, count.at, &banded::Count::at) == 0)
        counts.push_back(count);
    }
    if (counts.size() == before) return slices;
    std::ranges::sort(counts, {}, &banded::Count::at);
  }
}

Matrix slice_vectors(const Dissection& dissection, const Slice& slice) {
  constexpr int kMostFruitlessRuns = 3;  // a safe margin; one is rare
  const SiteMatrix& matrix = dissection.matrix();
  // A cluster that holds most of the spectrum leaves no room for a Krylov basis either.
  if (matrix.size() <= kLargestDense || 2 * slice.count() > matrix.size())
    return eigh(matrix.dense()).vectors.middleCols(slice.low.below, slice.count());

  const auto [shift, factors] = factors_within(dissection, slice.range());
  Matrix known;  // with those outside the slice, which later runs must not find again
  std::vector<Index> inside;
  // One start vector reaches only one direction in a degenerate eigenspace, apart from rounding. So
  // the runs go on, from new vectors, until they have found as many as were counted.
  for (Index run = 0, fruitless = 0;
       std::ssize(inside) < slice.count() && fruitless < kMostFruitlessRuns; ++run) {
    const Index missing = slice.count() - std::ssize(inside);
    // A larger basis converges in fewer restarts.
    const Index wanted = std::min(missing + fruitless * kModesInSlice / 2, kMostModesInSlice);
    const HermitianEigen found = krylov_run(
        *factors, known, banded::random_entries({0, matrix.size()}, {run, run + 1}), wanted);
    for (Index j = 0; j < found.values.size(); ++j) {
      if (slice.range().contains(shift + 1 / found.values[j])) inside.push_back(known.cols() + j);
    }
    if (found.values.size() > 0) append_columns(known, found.vectors);
    fruitless = slice.count() - std::ssize(inside) == missing ? fruitless + 1 : 0;
  }
  if (std::ssize(inside) != slice.count()) {
    throw Error(fmt::format(
        "the eigensolver found {} modes where {} were counted; move the window's ends a little",
        inside.size(), slice.count()));
  }
  return known(Eigen::all, inside);
}

Index working_vectors(Index count) {
  // The known vectors are held here, and again by SLEPc or while they are copied.
  return krylov_dimension(std::min(count, kMostModesInSlice)) + 3 * count;
}

}  // namespace gyrowave::evolve

#include "gyrowave/strip/eigensolver.hpp"

#include <slepceps.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "gyrowave/core/random.hpp"
#include "gyrowave/parallel/petsc.hpp"

namespace gyrowave::strip {
namespace {

using parallel::check;
using EpsHandle = parallel::Handle<EPS, EPSDestroy>;
using MatHandle = parallel::Handle<Mat, MatDestroy>;

constexpr PetscInt kMostPerDisc = 14;
constexpr PetscInt kKrylovSize = 28;
constexpr PetscInt kMostRestarts = 12;
constexpr int kDeepest = 60;
constexpr Index kAlwaysDense = 100;
constexpr Index kDenseWhenCrowded = 500;

struct Pair {
  Complex value;
  Vector vector;
};

GeneralEigen sorted(std::vector<Pair> pairs, Index size) {
  std::ranges::stable_sort(pairs, {}, [](const Pair& pair) { return pair.value.real(); });
  GeneralEigen result{Vector(std::ssize(pairs)), Matrix(size, std::ssize(pairs))};
  for (Index i = 0; i < result.values.size(); ++i) {
    result.values[i] = pairs[i].value;
    result.vectors.col(i) = pairs[i].vector.normalized();
  }
  return result;
}

parallel::VecHandle to_vec(const Vector& values) {
  parallel::VecHandle vec;
  check(VecCreateSeq(PETSC_COMM_SELF, parallel::petsc_size(values.size()), vec.out()));
  parallel::WriteEntries(vec).vector() = values;
  return vec;
}

EpsHandle make_solver(Mat matrix, EPSType type, bool hermitian) {
  EpsHandle eps;
  check(EPSCreate(PETSC_COMM_SELF, eps.out()));
  check(EPSSetOperators(eps, matrix, nullptr));
  check(EPSSetProblemType(eps, hermitian ? EPS_HEP : EPS_NHEP));
  check(EPSSetType(eps, type));
  return eps;
}

std::vector<Pair> converged_pairs(EPS eps, Index size) {
  PetscInt count = 0;
  check(EPSGetConverged(eps, &count));
  const parallel::VecHandle vec = to_vec(Vector::Zero(size));
  std::vector<Pair> pairs(count);
  for (PetscInt i = 0; i < count; ++i) {
    check(EPSGetEigenpair(eps, i, &pairs[i].value, nullptr, vec, nullptr));
    pairs[i].vector = parallel::ReadEntries(vec).vector();
  }
  return pairs;
}

/// One Krylov-Schur run on (A − shift)⁻¹, for the eigenvalues within `radius` of the shift.
class DiscSearch {
 public:
  DiscSearch(const BandLu& lu, double radius) : lu_(lu), threshold_(1 / radius) {}

  /// New vectors that extend the invariant subspace `known`; empty if the disc is too crowded.
  std::optional<Matrix> run(const Matrix& known, bool hermitian) {
    const Index size = known.rows();
    const PetscInt n = parallel::petsc_size(size);
    MatHandle inverse;
    check(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, this, inverse.out()));
    check(MatShellSetOperation(inverse, MATOP_MULT, reinterpret_cast<void (*)()>(&apply)));
    const EpsHandle eps = make_solver(inverse, EPSKRYLOVSCHUR, hermitian);
    check(EPSSetDimensions(eps, kMostPerDisc, kKrylovSize, PETSC_DEFAULT));
    check(EPSSetTolerances(eps, 1e-12, kMostRestarts));
    check(EPSSetConvergenceTestFunction(eps, &measure, this, nullptr));
    check(EPSSetStoppingTestFunction(eps, &stop, this, nullptr));
    check(EPSSetFromOptions(eps));

    Vector start(size);
    for (Index i = 0; i < size; ++i) start[i] = phase(kTwoPi * hashed_uniform({i, known.cols()}));
    std::vector<parallel::VecHandle> owners;
    owners.push_back(to_vec(start));
    for (Index j = 0; j < known.cols(); ++j) owners.push_back(to_vec(known.col(j)));
    std::vector<Vec> vecs(owners.begin(), owners.end());
    check(EPSSetInitialSpace(eps, 1, vecs.data()));
    check(EPSSetDeflationSpace(eps, static_cast<PetscInt>(known.cols()), vecs.data() + 1));
    check(EPSSolve(eps));
    if (!exhausted_) return std::nullopt;
    std::vector<Pair> pairs = converged_pairs(eps, size);
    std::erase_if(pairs, [&](const Pair& pair) { return std::abs(pair.value) < threshold_; });
    return sorted(std::move(pairs), size).vectors;
  }

 private:
  static PetscErrorCode apply(Mat matrix, Vec x, Vec y) {
    return parallel::guarded([&] {
      DiscSearch* self = nullptr;
      check(MatShellGetContext(matrix, &self));
      check(VecCopy(x, y));
      auto entries = parallel::WriteEntries(y);
      auto values = entries.vector();
      self->lu_.solve(values);
    });
  }

  /// SLEPc asks about the Ritz values by falling modulus, up to the first that has not converged.
  static PetscErrorCode measure(EPS /*eps*/, PetscScalar theta, PetscScalar /*unused*/,
                                PetscReal residual, PetscReal* error, void* context) {
    auto* self = static_cast<DiscSearch*>(context);
    *error = residual / std::abs(theta);
    self->reach_ = std::min(self->reach_, std::abs(theta) + residual);
    return 0;
  }

  /// The disc is exhausted once a Ritz value lies outside it by more than its residual.
  static PetscErrorCode stop(EPS eps, PetscInt restarts, PetscInt most, PetscInt converged,
                             PetscInt wanted, EPSConvergedReason* reason, void* context) {
    auto* self = static_cast<DiscSearch*>(context);
    self->exhausted_ = std::exchange(self->reach_, kFar) < self->threshold_;
    if (!self->exhausted_)
      return EPSStoppingBasic(eps, restarts, most, converged, wanted, reason, nullptr);
    *reason = EPS_CONVERGED_USER;
    return 0;
  }

  static constexpr double kFar = 1e300;
  const BandLu& lu_;
  double threshold_;
  double reach_ = kFar;
  bool exhausted_ = false;
};

/// The eigenpairs in the disc around the box; empty if it is too crowded.
std::optional<GeneralEigen> search_disc(const BandMatrix& a, bool hermitian, const Box& box) {
  // The shift is a little off centre, where a user's window may have an eigenvalue.
  const double off_centre = 0.00173 * box.real.width();
  const BandLu lu(a, {box.real.middle() + off_centre, box.imaginary.middle()});
  const double radius = std::hypot(box.real.width() / 2 + off_centre, box.imaginary.width() / 2);
  // One Krylov space holds one vector of a degenerate level, so go on until nothing is new.
  Matrix space(a.size(), 0);
  for (;;) {
    const std::optional<Matrix> more = DiscSearch(lu, radius).run(space, hermitian);
    if (!more || space.cols() > kMostPerDisc) return std::nullopt;
    if (more->cols() == 0) break;
    space.conservativeResize(Eigen::NoChange, space.cols() + more->cols());
    space.rightCols(more->cols()) = *more;
    space = svd(space).u;
  }
  if (space.cols() == 0) return GeneralEigen{Vector(0), space};
  const Matrix projected = space.adjoint() * (a * space);
  if (!hermitian) {
    const GeneralEigen ritz = eig(projected);
    return GeneralEigen{ritz.values, space * ritz.vectors};
  }
  const HermitianEigen ritz = eigh(projected);
  return GeneralEigen{ritz.values, space * ritz.vectors};
}

void keep_inside(const GeneralEigen& found, const Box& box, bool hermitian,
                 std::vector<Pair>& pairs) {
  for (Index i = 0; i < found.values.size(); ++i) {
    const Complex value = found.values[i];
    if (box.real.contains(value.real()) && (hermitian || box.imaginary.contains(value.imag()))) {
      pairs.push_back({value, found.vectors.col(i)});
    }
  }
}

}  // namespace

GeneralEigen whole_spectrum(const BandMatrix& a, bool hermitian) {
  Matrix entries = a.dense();
  const PetscInt n = parallel::petsc_size(a.size());
  MatHandle matrix;
  check(MatCreateSeqDense(PETSC_COMM_SELF, n, n, entries.data(), matrix.out()));
  const EpsHandle eps = make_solver(matrix, EPSLAPACK, hermitian);
  check(EPSSetDimensions(eps, n, PETSC_DEFAULT, PETSC_DEFAULT));
  check(EPSSolve(eps));
  std::vector<Pair> pairs = converged_pairs(eps, a.size());
  if (std::ssize(pairs) != a.size()) throw Error("the dense strip eigensolver did not converge");
  return sorted(std::move(pairs), a.size());
}

GeneralEigen spectrum_in(const BandMatrix& a, bool hermitian, const Box& box) {
  std::vector<Pair> pairs;
  std::vector<std::pair<Box, int>> pending{{box, 0}};
  while (!pending.empty()) {
    const auto [part, depth] = pending.back();
    pending.pop_back();
    std::optional<GeneralEigen> found;
    if (a.size() > kAlwaysDense) found = search_disc(a, hermitian, part);
    if (!found && a.size() <= kDenseWhenCrowded) found = whole_spectrum(a, hermitian);
    if (found) {
      keep_inside(*found, part, hermitian, pairs);
      continue;
    }
    if (depth == kDeepest) throw Error("the strip eigensolver did not converge in strip.window");
    // The cut is off centre, to miss the real axis.
    Box first = part;
    Box second = part;
    const auto side = part.real.width() > part.imaginary.width() ? &Box::real : &Box::imaginary;
    (first.*side).high = (second.*side).low = (part.*side).low + 0.4871 * (part.*side).width();
    pending.insert(pending.end(), {{first, depth + 1}, {second, depth + 1}});
  }
  return sorted(std::move(pairs), a.size());
}

}  // namespace gyrowave::strip

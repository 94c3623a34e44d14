#include "gyrowave/strip/lattice/half_plane.hpp"

#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/lattice/skin.hpp"
#include "gyrowave/strip/modes/window.hpp"

namespace gyrowave::strip {

namespace {

/// How far from a band the search for edge modes stays.
double margin_around(const Geometry& geometry, Interval band, bool hermitian) {
  // In units of the spectrum's size. Modes that are closer than the first to a band decay too
  // slowly to be found. Closer than the second to a flat band, they cannot be counted apart from
  // it. And a finite strip of a non-Hermitian model has bulk modes up to the third outside the
  // bands.
  constexpr double kDispersiveMargin = 1e-9;
  constexpr double kFlatMargin = 3e-6;
  constexpr double kNonHermitianMargin = 1e-4;
  const bool energies = geometry.scale().energies;
  const double unit = frequency_unit(geometry);
  const double share = !hermitian                          ? kNonHermitianMargin
                       : band.width() < kFlatMargin * unit ? kFlatMargin
                                                           : kDispersiveMargin;
  return share * unit + (energies ? 4 * geometry.resolution() : 0);
}

/// The parts of the window between the bands. With a skin effect, those are the bands of the
/// balanced model, which a wide strip approaches.
std::vector<Interval> projected_gaps(const Geometry& geometry, const Balance& balance, double kx,
                                     Interval window) {
  const model::BulkSolver bulk(balanced_model(geometry.model(), balance));
  std::vector<Interval> gaps;
  for (const Interval band : projected_bands(bulk, geometry.lattice(), kx, true)) {
    const double margin = margin_around(geometry, band, geometry.hermitian() || balance.hermitian);
    const Interval gap{window.low, std::min(band.low - margin, window.high)};
    if (gap.width() > 0) gaps.push_back(gap);
    window.low = std::max(window.low, band.high + margin);
  }
  if (window.width() > 0) gaps.push_back(window);
  return gaps;
}

/// The number of modes in a gap of a strip whose balanced matrix is Hermitian.
Index count_in_gap(const Geometry& geometry, const Balance& balance, double kx, Interval gap) {
  Eigenproblem problem = geometry.problem(parallel::Communicator::self(), kx).normalised();
  problem.a = balance.applied(problem.a);
  const auto count = [&](double frequency, int way) {
    const Scale scale = geometry.scale();
    const double value = scale.energies || frequency > 0 ? scale.eigenvalue(frequency).real()
                                                         : search_box(geometry, gap).real.low;
    const double inside = std::min(value, (geometry.origin() + geometry.parked()) / 2);
    return count_near(problem, (inside - geometry.origin()) / geometry.unit(), way).below;
  };
  return std::max<Index>(count(gap.high, -1) - count(gap.low, 1), 0);
}

/// What the rest of the lattice adds to the last block of rows below it, and to the first above it.
/// López Sancho's decimation doubles the depth at each pass, and never inverts a hopping block.
std::array<Matrix, 2> self_energies(Matrix bulk, Matrix up, Matrix down) {
  constexpr int kMostPasses = 60;
  const Index size = bulk.rows();
  std::array<Matrix, 2> sums{Matrix::Zero(size, size), Matrix::Zero(size, size)};
  Matrix both(size, 2 * size);
  Matrix stacked(2 * size, size);
  for (int pass = 0; up.norm() * down.norm() > 1e-15 * bulk.squaredNorm(); ++pass) {
    if (pass == kMostPasses)
      throw Error("the surface Green's function did not converge; raise strip.broadening");
    both << up, down;
    stacked << up, down;
    const Matrix products = stacked * solve(bulk, both);
    sums[0] += products.topRightCorner(size, size);
    sums[1] += products.bottomLeftCorner(size, size);
    bulk -= products.topRightCorner(size, size) + products.bottomLeftCorner(size, size);
    // Only the product of the two matters, and a non-Hermitian model can part their sizes.
    const double balance = std::sqrt((products.topLeftCorner(size, size).norm() + 1e-300) /
                                     (products.bottomRightCorner(size, size).norm() + 1e-300));
    up = products.topLeftCorner(size, size) / balance;
    down = products.bottomRightCorner(size, size) * balance;
  }
  return sums;
}

}  // namespace

std::vector<Mode> half_plane_modes(const Geometry& geometry, double kx, Interval window,
                                   ProfileRule rule) {
  constexpr Index kFirstRows = 60;  // on each side; each further strip has four times as many
  // A loosely bound mode shows in the count of a wide strip before it does in a narrow one.
  const Geometry wide = geometry.widened(2000);
  const Balance balance = geometry.widened(kFirstRows).balance(kx, window);
  const bool countable = geometry.hermitian() || balance.hermitian;
  const Index widest = countable ? 30000 : 900;
  // A skin effect can hide that a mode still feels the far wall, so such a strip starts wide.
  const Index narrowest = balance.is_identity() ? kFirstRows : 16 * kFirstRows;
  std::vector<Mode> all;
  for (const Interval gap : projected_gaps(geometry, balance, kx, window)) {
    const Index least = countable ? count_in_gap(wide, balance, kx, gap) : 0;
    if (countable && least == 0) continue;
    for (Index half_width = narrowest;; half_width *= 4) {
      std::vector<Mode> modes = solve_modes(geometry.widened(half_width), kx, gap, rule);
      // Over the strip's 28 decay lengths or more, a tail falls below 1e-12.
      const auto is_cramped = [&](const Mode& mode) {
        return 14 * mode.decay_length >
               geometry.model().lattice.spacing(1) * static_cast<double>(half_width);
      };
      if (half_width < widest &&
          (std::ssize(modes) < least || std::ranges::any_of(modes, is_cramped)))
        continue;
      std::erase_if(modes, is_cramped);
      for (Mode& mode : modes) {
        mode.position = std::copysign(1, mode.position);
        mode.side = mode.position > 0 ? Side::kTop : Side::kBottom;
        mode.rows = mode.rows.shifted(mode.position > 0 ? -half_width : half_width);
        all.push_back(std::move(mode));
      }
      break;
    }
  }
  return all;
}

RealMatrix surface_spectrum(const Geometry& geometry, double kx, const RealVector& frequencies,
                            double broadening, Index depth) {
  const Index count = geometry.model().orbitals();
  const Index block = std::max<Index>(geometry.model().range().n, 1) * count;
  const Geometry wide = geometry.widened(200 + 2 * depth);
  const BandOperator a = wide.matrix(kx);
  const Range middle = Range{0, block}.shifted(wide.rows().size() / 2 * count);
  const Matrix own = a.block(middle, middle);
  const Matrix up = a.block(middle, middle.shifted(block));
  const Matrix down = a.block(middle, middle.shifted(-block));

  // A wall's own rows: those that are traced, then down to a block that is like the bulk's.
  std::array<Matrix, 2> walls;
  std::array<Index, 2> traced{};
  for (const int top : {0, 1}) {
    const Index beyond = (top == 1 ? wide.rows().end - 1 : -wide.rows().begin) - wide.half_width();
    Index ragged = geometry.model().walls.depth() > 0
                       ? beyond + geometry.model().walls.depth() + geometry.model().range().n
                       : 0;
    for (Index inward = 0; inward < wide.half_width(); ++inward) {
      for (Index p = 0; p < count; ++p) {
        if (!wide.is_kept(top == 1 ? wide.rows().end - 1 - inward : wide.rows().begin + inward, p))
          ragged = std::max(ragged, inward + 1);
      }
    }
    traced[top] = (beyond + depth) * count;
    const Index size = std::max(traced[top], ragged * count + block);
    const Range unknowns = Range{0, size}.shifted(top == 1 ? a.size - size : 0);
    walls[top] = a.block(unknowns, unknowns);
  }

  RealMatrix result(2, frequencies.size());
  for (Index i = 0; i < frequencies.size(); ++i) {
    const Scale scale = geometry.model().scale;
    const Complex z = scale.eigenvalue({frequencies[i], broadening});
    const auto less = [&](const Matrix& n) {
      return Matrix(z * Matrix::Identity(n.rows(), n.cols()) - n);
    };
    const std::array<Matrix, 2> rest = self_energies(less(own), up, down);
    for (const int top : {0, 1}) {
      Matrix system = less(walls[top]);
      const Index size = system.rows();
      const Index inner = top == 1 ? 0 : size - block;
      system.block(inner, inner, block, block) -= rest[top];
      const Vector diagonal = solve(system, Matrix::Identity(size, size)).diagonal();

      result(top, i) =
          -scale.slope(frequencies[i]) / kPi *
          diagonal.segment(top == 1 ? size - traced[top] : 0, traced[top]).sum().imag();
    }
  }
  return result;
}

}  // namespace gyrowave::strip

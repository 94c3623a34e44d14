#include "gyrowave/strip/lattice/half_plane.hpp"

#include "gyrowave/banded/decimation.hpp"
#include "gyrowave/banded/inertia.hpp"
#include "gyrowave/strip/lattice/projection.hpp"
#include "gyrowave/strip/lattice/skin.hpp"
#include "gyrowave/strip/modes/widening.hpp"
#include "gyrowave/strip/modes/window.hpp"

namespace gyrowave::strip {

namespace {

/// How far from a band the search for edge modes stays.
double margin_around(const Geometry& geometry, Interval band, bool hermitian) {
  // All three are relative to the spectrum's size.
  constexpr double kDispersiveMargin = 1e-9;    // nearer modes decay too slowly to be found
  constexpr double kFlatMargin = 3e-6;          // nearer modes would be counted with a flat band
  constexpr double kNonHermitianMargin = 1e-4;  // a finite strip has bulk modes this far outside
  // Energies with a large offset also need a few times their rounding error.
  constexpr double kRoundingMargin = 4;
  const bool energies = geometry.scale().energies;
  const double unit = frequency_unit(geometry);
  const double share = !hermitian                          ? kNonHermitianMargin
                       : band.width() < kFlatMargin * unit ? kFlatMargin
                                                           : kDispersiveMargin;
  return share * unit + (energies ? kRoundingMargin * geometry.resolution() : 0);
}

/// The parts of the window that lie between the projected bulk bands. Under the skin effect a wide
/// strip's spectrum approaches the bands of the balanced model, so those are used.
std::vector<Interval> projected_gaps(const Geometry& geometry, const Balance& balance, double kx,
                                     Interval window) {
  const model::BulkSolver bulk(balanced_model(geometry.model(), balance));
  std::vector<Interval> bands = projected_bands(bulk, geometry.lattice(), kx, true);
  for (Interval& band : bands) {
    const double margin = margin_around(geometry, band, geometry.hermitian() || balance.hermitian);
    band = {band.low - margin, band.high + margin};
  }
  return gaps_between(bands, window);
}

/// The number of modes in a gap of a strip whose balanced matrix is Hermitian.
Index count_in_gap(const Geometry& geometry, const Balance& balance, double kx, Interval gap) {
  const Eigenproblem original = geometry.problem(parallel::Communicator::self(), kx);
  Eigenproblem problem = original.normalised();
  problem.a = balance.applied(problem.a);
  const auto count = [&](double frequency, int way) {
    const Scale scale = geometry.scale();
    const double value = scale.energies || frequency > 0 ? scale.eigenvalue(frequency).real()
                                                         : search_box(geometry, gap).real.low;
    // Stay below the artificial eigenvalue of the orbitals that are held at zero.
    const double inside = std::min(value, (geometry.origin() + geometry.parked()) / 2);
    return count_near(problem, original.normalised_value(inside), way).below;
  };
  return std::max<Index>(count(gap.high, -1) - count(gap.low, 1), 0);
}

/// The end of a wide strip's matrix at one wall.
struct WallBlock {
  /// It covers the traced rows, and goes on inwards until its last layer is like the bulk's.
  Matrix matrix;
  Index traced = 0;  ///< how many of its outermost unknowns the spectral function sums over
};

/// `a` is the matrix of `wide`. A layer has `layer` unknowns, and `depth` rows of rods are traced.
WallBlock wall_block(const Geometry& wide, const BandOperator& a, bool top, Index layer,
                     Index depth) {
  const model::LatticeModel& model = wide.model();
  const Index count = model.orbitals();
  // The rows beyond the last rods, and the rows from the end that differ from the bulk's.
  const Index beyond = (top ? wide.rows().end - 1 : -wide.rows().begin) - wide.half_width();
  Index irregular = model.walls.depth() > 0 ? beyond + model.walls.depth() + model.range().n : 0;
  for (Index inward = 0; inward < wide.half_width(); ++inward) {
    for (Index p = 0; p < count; ++p) {
      if (!wide.is_kept(top ? wide.rows().end - 1 - inward : wide.rows().begin + inward, p))
        irregular = std::max(irregular, inward + 1);
    }
  }
  const Index traced = (beyond + depth) * count;
  const Index size = std::max(traced, irregular * count + layer);
  const Range unknowns = Range{0, size}.shifted(top ? a.size - size : 0);
  return {a.block(unknowns, unknowns), traced};
}

}  // namespace

std::vector<Mode> half_plane_modes(const Geometry& geometry, double kx, Interval window,
                                   ProfileRule rule) {
  // The cost is much higher if the modes cannot be counted by inertia.
  constexpr Index kWidestUncountable = 900;
  const Geometry wide = geometry.widened(Widths::kForCounting);
  const Balance balance = geometry.widened(Widths::kFirst).balance(kx, window);
  const bool countable = geometry.hermitian() || balance.hermitian;
  Widths widths;
  if (!countable) widths.widest = kWidestUncountable;
  // Under the skin effect a mode can look localised and still depend on the far wall, so the first
  // two widths are skipped.
  if (!balance.is_identity()) widths.narrowest *= Widths::kGrowth * Widths::kGrowth;
  const auto strip_of = [&](Index half_width) {
    return std::make_shared<Geometry>(geometry.widened(half_width));
  };
  std::vector<Mode> all;
  for (const Interval gap : projected_gaps(geometry, balance, kx, window)) {
    const Index least = countable ? count_in_gap(wide, balance, kx, gap) : 0;
    if (countable && least == 0) continue;
    std::ranges::move(half_plane_modes_in(strip_of, kx, gap, least, rule, widths),
                      std::back_inserter(all));
  }
  return all;
}

RealMatrix surface_spectrum(const Geometry& geometry, double kx, const RealVector& frequencies,
                            double broadening, Index depth) {
  // A safe half width, at which the middle of the strip is untouched by the walls.
  constexpr Index kSpareRows = 200;
  const Index count = geometry.model().orbitals();
  const Index block = std::max<Index>(geometry.model().range().n, 1) * count;
  const Geometry wide = geometry.widened(kSpareRows + 2 * depth);
  const BandOperator a = wide.matrix(kx);
  const Range middle = Range{0, block}.shifted(wide.rows().size() / 2 * count);
  const Matrix own = a.block(middle, middle);
  const Matrix up = a.block(middle, middle.shifted(block));
  const Matrix down = a.block(middle, middle.shifted(-block));
  const std::array<WallBlock, 2> walls{wall_block(wide, a, false, block, depth),
                                       wall_block(wide, a, true, block, depth)};

  RealMatrix result(2, frequencies.size());
  for (Index i = 0; i < frequencies.size(); ++i) {
    const Scale scale = geometry.model().scale;
    const Complex z = scale.eigenvalue({frequencies[i], broadening});
    const auto z_minus = [&](const Matrix& n) {
      return Matrix(z * Matrix::Identity(n.rows(), n.cols()) - n);
    };
    const std::array<Matrix, 2> rest = self_energies(z_minus(own), up, down);
    for (const int top : {0, 1}) {
      const auto& [matrix, traced] = walls[top];
      Matrix system = z_minus(matrix);
      const Index size = system.rows();
      const Index inner = top == 1 ? 0 : size - block;
      system.block(inner, inner, block, block) -= rest[top];
      const Vector diagonal = solve(system, Matrix::Identity(size, size)).diagonal();

      result(top, i) = -scale.slope(frequencies[i]) / kPi *
                       diagonal.segment(top == 1 ? size - traced : 0, traced).sum().imag();
    }
  }
  return result;
}

}  // namespace gyrowave::strip

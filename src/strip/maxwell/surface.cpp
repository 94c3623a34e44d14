#include "gyrowave/strip/maxwell/surface.hpp"

#include "gyrowave/banded/decimation.hpp"
#include "gyrowave/strip/modes/widening.hpp"

namespace gyrowave::strip {
namespace {

/// K − z M between a row's two joints, with its interior eliminated.
struct JointBlocks {
  JointBlocks(const ChainLink& link, Complex z) {
    const Vector resolvent = (link.levels.array() - z).inverse();
    const Matrix whole = link.stiffness - z * link.mass -
                         link.coupling.adjoint() * Matrix(resolvent.asDiagonal() * link.coupling);
    const Index n = whole.rows() / 2;
    lower = whole.topLeftCorner(n, n);
    upper = whole.bottomRightCorner(n, n);
    up = whole.topRightCorner(n, n);
    down = whole.bottomLeftCorner(n, n);
  }

  /// What infinitely many such rows add to the joint at their top, and to that at their bottom.
  std::array<Matrix, 2> of_half_planes() const {
    const auto [from_above, from_below] = self_energies(lower + upper, up, down);
    return {upper - from_below, lower - from_above};
  }

  Matrix lower;
  Matrix upper;
  Matrix up;
  Matrix down;
};

/// The rows at one end of a wide strip, between a uniform part and a wall or another uniform part.
struct StripEnd {
  std::vector<const ChainLink*> rows;
  Range traced;  // among `rows`

  /// The trace of M (K − z M)⁻¹ over the traced rows. It is −d ln det(K − z M)/dz with z changed in
  /// those rows alone. `below` and `above` are what the rest adds to the first and the last joint.
  Complex trace(Complex z, const Matrix& below, const Matrix& above) const {
    const double step = 1e-3 * z.imag();  // no pole is nearer than Im z
    std::array<Matrix, 2> sums{below, below};
    Complex ratio = 1;  // of the determinants at z + step and z − step
    for (Index i = 0; i < std::ssize(rows); ++i) {
      const double change = traced.contains(i) ? step : 0;
      std::array<Matrix, 2> pivots;
      for (const int side : {0, 1}) {
        const JointBlocks row(*rows[i], side == 0 ? z + change : z - change);
        pivots[side] = sums[side] + row.lower;
        sums[side] = row.upper - row.down * solve(pivots[side], row.up);
      }
      const auto levels = rows[i]->levels.array();
      ratio *= determinant(solve(pivots[1], pivots[0])) *
               ((levels - (z + change)) / (levels - (z - change))).prod();
    }
    ratio *= determinant(solve(sums[1] + above, sums[0] + above));
    return -std::log(ratio) / (2 * step);
  }
};

}  // namespace

RealMatrix surface_spectrum(const TileStrip& strip, double kx, const RealVector& frequencies,
                            double broadening, Index depth) {
  const TileStrip wide = strip.with(strip.plan().widened(Widths::kForCounting + depth));
  const auto runs = wide.links(kx);
  const auto run_of = [&](Index row) -> const std::pair<Range, ChainLink>& {
    return *std::ranges::find_if(runs, [&](const auto& run) { return run.first.contains(row); });
  };
  const Range inner = wide.inner_rows();
  const auto& [bulk_rows, bulk] = run_of(0);
  const auto end_with = [&](Range rows, Range traced) {
    StripEnd end{{}, traced.shifted(-rows.begin)};
    for (Index row = rows.begin; row < rows.end; ++row) end.rows.push_back(&run_of(row).second);
    return end;
  };
  // With an open side, these rows lie in the middle of the empty space.
  const std::array<bool, 2> open = wide.plan().open;
  const std::array outermost{(wide.rows().begin + inner.begin) / 2,
                             (wide.rows().end + inner.end) / 2 - 1};
  const std::array ends{end_with({open[0] ? run_of(outermost[0]).first.end : inner.begin,
                                  std::max(bulk_rows.begin, inner.begin + depth)},
                                 {inner.begin, inner.begin + depth}),
                        end_with({std::min(bulk_rows.end, inner.end - depth),
                                  open[1] ? run_of(outermost[1]).first.begin : inner.end},
                                 {inner.end - depth, inner.end})};

  const Index joint = wide.unknowns_across_joint();
  RealMatrix result(2, frequencies.size());
  for (Index i = 0; i < frequencies.size(); ++i) {
    const Complex z = Scale().eigenvalue({frequencies[i], broadening});
    if (z.imag() == 0) {
      result.col(i).setZero();
      continue;
    }
    const std::array<Matrix, 2> crystal = JointBlocks(bulk, z).of_half_planes();
    // The joint on a wall is coupled to nothing. At the bottom its matrix is zero, and needs a
    // diagonal.
    std::array<Matrix, 2> outside{Matrix::Identity(joint, joint), Matrix::Zero(joint, joint)};
    for (const int side : {0, 1}) {
      if (open[side])
        outside[side] = JointBlocks(run_of(outermost[side]).second, z).of_half_planes()[side];
    }
    const double per_frequency = Scale().slope(frequencies[i]) / kPi;
    result(0, i) = per_frequency * ends[0].trace(z, outside[0], crystal[1]).imag();
    result(1, i) = per_frequency * ends[1].trace(z, crystal[0], outside[1]).imag();
  }
  return result;
}

}  // namespace gyrowave::strip

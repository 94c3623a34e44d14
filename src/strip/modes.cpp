#include "gyrowave/strip/modes.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/krylov.hpp"

namespace gyrowave::strip {

namespace {

/// The left eigenvector that belongs to a right one, by inverse iteration. The shift stays a little
/// off the eigenvalue, where the elimination would meet a tiny pivot in every row.
Matrix left_vector(const Partition& partition, const BandOperator& adjoint, const Vector& values,
                   Index which, Matrix vector) {
  const double scale = 1 + std::abs(values[which]);
  double offset = 1e-6 * scale;
  for (const Complex other : values) {
    if (const double apart = std::abs(other - values[which]); apart > 1e-7 * scale)
      offset = std::min(offset, std::max(1e-3 * apart, 1e-9 * scale));
  }
  const BandLu lu(partition, adjoint, std::conj(values[which]) + kI * offset);
  for (int iteration = 0; iteration < 3; ++iteration) {
    lu.solve(vector.data());
    vector *= offset;
  }
  return vector;
}

/// Hellmann-Feynman: dω²/dkx = ⟨left|dN/dkx|right⟩ / ⟨left|right⟩.
Complex slope_of(const Geometry& geometry, double kx, const Partition& partition,
                 const Vector& values, Index which, const Matrix& right) {
  const Matrix left = geometry.hermitian()
                          ? right
                          : left_vector(partition, geometry.matrix(kx, Geometry::Form::kAdjoint),
                                        values, which, right);
  return partition.inner(
             left, partition.multiply(geometry.matrix(kx, Geometry::Form::kDerivative), right))(0) /
         partition.inner(left, right)(0);
}

/// The phase of the first entry that is nearly the largest; symmetry often makes two of them equal.
Complex leading_phase(const Partition& partition, const Vector& vector) {
  const double largest = partition.comm.max(vector.cwiseAbs2().maxCoeff());
  const auto first = std::find_if(vector.begin(), vector.end(), [&](Complex z) {
    return Eigen::numext::abs2(z) > 0.998 * largest;
  });
  const bool mine =
      partition.comm.sum_below(first != vector.end() ? 1 : 0) == 0 && first != vector.end();
  return phase(partition.comm.sum(mine ? std::arg(*first) : 0));
}

Mode describe(const Geometry& geometry, double kx, const Partition& partition,
              const GeneralEigen& pairs, Index which, ProfileRule rule) {
  const Vector vector = pairs.vectors.col(which);
  const Index count = geometry.model().orbitals();
  const Scale scale = geometry.model().scale;
  const Complex frequency = scale.frequency(pairs.values[which]);
  Mode mode;
  static_cast<Shape&>(mode) = shape_of(geometry, partition, vector, rule.cutoff);
  mode.kx = kx;
  mode.frequency = frequency.real();
  mode.growth_rate = scale.velocity_factor() * frequency.imag();
  const Complex slope = slope_of(geometry, kx, partition, pairs.values, which, vector);
  const Complex steepness = scale.energies ? 1 : scale.slope(1) * frequency;
  mode.velocity = std::abs(steepness) > 0 ? scale.velocity_factor() * (slope / steepness).real() *
                                                geometry.model().lattice.vectors().col(0).norm()
                                          : 0;
  mode.sketch = sketch_of(geometry, partition, vector);

  if (rule.which == Profiles::kNone ||
      (rule.which == Profiles::kEdge && mode.side == Side::kBulk &&
       !(geometry.variation().domain_wall && std::isfinite(mode.decay_length))))
    mode.rows = {};
  const Range rows = mode.rows.shifted(-geometry.rows().begin);
  const Range kept = Range{rows.begin * count, rows.end * count} & partition.mine;
  const Complex turn = std::conj(leading_phase(partition, vector));
  if (kept.size() > 0)
    mode.profile = (turn * vector.segment(kept.begin - partition.mine.begin, kept.size()))
                       .reshaped(count, Eigen::AutoSize);
  return mode;
}

}  // namespace

Box search_box(const Geometry& geometry, Interval window) {
  // Eigenvalues at the very ends are left to the frequencies to decide, and a narrow box is
  // widened, so that no shift need lie on top of an eigenvalue.
  const double margin = 1e-10 + std::max(1e-6 * std::abs(window.high) - window.width(), 0.0);
  const double height = geometry.hermitian() ? 0 : 3 * geometry.bounds().imaginary + 1e-6;
  // Re ω² = (Re ω)² − (Im ω)², and a mode with ω² < 0 has Re ω = 0.
  const double low = to_eigenvalue(std::max(window.low - margin, 0.0));
  const double floor = 2 * geometry.bounds().real.low - height - 0.1;
  const double ceiling = geometry.parked() / 2;
  if (geometry.model().scale.energies)
    return {{std::clamp(window.low - margin, floor, ceiling - 1e-3),
             std::clamp(window.high + margin, floor + 1e-3, ceiling)},
            {-height, height}};
  return {{std::min(low > 0 ? std::max(low - height * height / (4 * low), floor) : floor,
                    ceiling - 1e-3),
           std::min(to_eigenvalue(window.high + margin), ceiling)},
          {-height, height}};
}

std::vector<Mode> solve_modes(const Geometry& geometry, double kx, std::optional<Interval> window,
                              ProfileRule rule, const parallel::Communicator& comm) {
  const Eigenproblem problem = geometry.problem(comm, kx);
  std::vector<Mode> modes;
  const auto take = [&](GeneralEigen pairs) {
    separate_walls(geometry, problem.partition, pairs);
    for (Index i = 0; i < pairs.values.size(); ++i) {
      if (pairs.values[i].real() > 0.75 * geometry.parked() ||
          (window && !window->contains(geometry.model().scale.frequency(pairs.values[i]).real())))
        continue;
      modes.push_back(describe(geometry, kx, problem.partition, pairs, i, rule));
    }
  };
  if (window) {
    spectrum_in(problem, search_box(geometry, *window), take);
  } else {
    take(whole_spectrum(problem.a, problem.hermitian));
  }
  // Rounding must not decide the order of degenerate modes.
  std::ranges::stable_sort(modes, {}, &Mode::frequency);
  for (std::size_t i = 1; i < modes.size(); ++i) {
    if (modes[i].frequency - modes[i - 1].frequency > 1e-13 || modes[i].side >= modes[i - 1].side)
      continue;
    std::swap(modes[i], modes[i - 1]);
    std::swap(modes[i].frequency, modes[i - 1].frequency);
  }
  return modes;
}

Mode nearest_mode(const Geometry& geometry, double kx, double frequency) {
  const double highest = to_frequency(geometry.parked()).real();
  double reach = 1e-3;
  while (reach < 4 * (highest + frequency)) {
    const std::vector<Mode> modes =
        solve_modes(geometry, kx, Interval{std::max(frequency - reach, 0.0), frequency + reach});
    if (!modes.empty())
      return std::ranges::min(
          modes, {}, [&](const Mode& mode) { return std::abs(mode.frequency - frequency); });
    reach *= 2;
  }
  throw Error("the strip has no mode at all near the envelope's frequency");
}

}  // namespace gyrowave::strip

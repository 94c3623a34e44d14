#include "gyrowave/strip/modes.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/krylov.hpp"

namespace gyrowave::strip {

namespace {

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

Mode describe(const Section& section, double kx, const Partition& partition,
              const GeneralEigen& pairs, Index which, Complex slope, ProfileRule rule) {
  const Vector vector = pairs.vectors.col(which);
  const Index count = section.per_row();
  const Scale scale = section.scale();
  const Complex frequency = scale.frequency(pairs.values[which]);
  Mode mode;
  static_cast<Shape&>(mode) = shape_of(section, partition, vector, rule.cutoff);
  mode.kx = kx;
  mode.frequency = frequency.real();
  mode.growth_rate = scale.velocity_factor() * frequency.imag();
  const Complex steepness = scale.energies ? 1 : scale.slope(1) * frequency;
  mode.velocity = std::abs(steepness) > 0 ? scale.velocity_factor() * (slope / steepness).real() *
                                                section.lattice().vectors().col(0).norm()
                                          : 0;
  mode.sketch = sketch_of(section, partition, vector);

  if (rule.which == Profiles::kNone ||
      (rule.which == Profiles::kEdge && mode.side == Side::kBulk &&
       !(section.has_domain_wall() && std::isfinite(mode.decay_length))))
    mode.rows = {};
  const Range rows = mode.rows.shifted(-section.rows().begin);
  const Range kept = Range{rows.begin * count, rows.end * count} & partition.mine;
  const Complex turn = std::conj(leading_phase(partition, vector));
  if (kept.size() > 0)
    mode.profile =
        section.profile(kx, section.rows().begin + kept.begin / count,
                        (turn * vector.segment(kept.begin - partition.mine.begin, kept.size()))
                            .reshaped(count, Eigen::AutoSize));
  return mode;
}

}  // namespace

Box search_box(const Section& section, Interval window) {
  // Eigenvalues at the very ends are left to the frequencies to decide, and a narrow box is
  // widened, so that no shift need lie on top of an eigenvalue.
  const double margin = 1e-10 + std::max(1e-6 * std::abs(window.high) - window.width(), 0.0);
  const double height = section.hermitian() ? 0 : 3 * section.bounds().imaginary + 1e-6;
  // Re ω² = (Re ω)² − (Im ω)², and a mode with ω² < 0 has Re ω = 0.
  const double low = to_eigenvalue(std::max(window.low - margin, 0.0));
  const double floor = 2 * section.bounds().real.low - height - 0.1;
  const double ceiling = section.parked() / 2;
  if (section.scale().energies)
    return {{std::clamp(window.low - margin, floor, ceiling - 1e-3),
             std::clamp(window.high + margin, floor + 1e-3, ceiling)},
            {-height, height}};
  return {{std::min(low > 0 ? std::max(low - height * height / (4 * low), floor) : floor,
                    ceiling - 1e-3),
           std::min(to_eigenvalue(window.high + margin), ceiling)},
          {-height, height}};
}

std::vector<Mode> solve_modes(const Section& section, double kx, std::optional<Interval> window,
                              ProfileRule rule, const parallel::Communicator& comm) {
  const Eigenproblem problem = section.problem(comm, kx);
  std::vector<Mode> modes;
  const auto take = [&](GeneralEigen pairs) {
    if (pairs.values.size() == 0) return;
    separate_walls(section, problem.partition, pairs);
    const Vector slopes = section.slopes(kx, problem.partition, pairs);
    for (Index i = 0; i < pairs.values.size(); ++i) {
      if (pairs.values[i].real() > 0.75 * section.parked() ||
          (window && !window->contains(section.scale().frequency(pairs.values[i]).real())))
        continue;
      modes.push_back(describe(section, kx, problem.partition, pairs, i, slopes[i], rule));
    }
  };
  if (window) {
    spectrum_in(problem, search_box(section, *window), take);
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

Mode nearest_mode(const Section& section, double kx, double frequency,
                  const parallel::Communicator& comm) {
  const double highest = to_frequency(section.parked()).real();
  // The first window holds a few modes even where it lies in a band.
  double reach = std::min(1e-3, 1 / static_cast<double>(section.size()));
  while (reach < 4 * (highest + frequency)) {
    const std::vector<Mode> modes = solve_modes(
        section, kx, Interval{std::max(frequency - reach, 0.0), frequency + reach}, {}, comm);
    if (!modes.empty())
      return std::ranges::min(
          modes, {}, [&](const Mode& mode) { return std::abs(mode.frequency - frequency); });
    reach *= reach < 2.5e-4 ? 4 : 2;
  }
  throw Error("the strip has no mode at all near the envelope's frequency");
}

}  // namespace gyrowave::strip

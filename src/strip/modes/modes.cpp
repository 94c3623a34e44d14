#include "gyrowave/strip/modes/modes.hpp"

#include "gyrowave/banded/krylov.hpp"
#include "gyrowave/banded/refine.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/modes/levels.hpp"
#include "gyrowave/strip/modes/window.hpp"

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

Mode describe(const Section& section, double kx, const Partition& partition, Complex value,
              const Vector& vector, Complex slope, ProfileRule rule) {
  const Index count = section.per_row();
  const Scale scale = section.scale();
  const Complex frequency = scale.frequency(value);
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
  if (mode.rows.size() == 0) return mode;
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

/// By frequency. Degenerate modes go by their side, so that rounding does not decide their order.
void sort_modes(const Section& section, std::vector<Mode>& modes) {
  const double rounding = section.scale().energies ? section.resolution() : 1e-13;
  std::ranges::stable_sort(modes, {}, &Mode::frequency);
  for (auto first = modes.begin(); first != modes.end();) {
    std::vector<double> frequencies;
    auto end = first;
    for (; end != modes.end() && end->frequency - first->frequency <= rounding; ++end)
      frequencies.push_back(end->frequency);
    std::ranges::stable_sort(first, end, {}, &Mode::side);
    for (const double frequency : frequencies) (first++)->frequency = frequency;
  }
}

/// Solves the normalised and balanced matrix at one kx, and turns its eigenpairs into modes.
class ModeFinder {
 public:
  ModeFinder(const Section& section, double kx, std::optional<Interval> window, ProfileRule rule,
             const parallel::Communicator& comm)
      : section_(section),
        kx_(kx),
        window_(window),
        rule_(rule),
        balance_(section.balance(kx, window)),
        problem_(section.problem(comm, kx)),
        origin_(problem_.origin),
        unit_(problem_.unit) {
    problem_ = problem_.normalised();
    unbalanced_ = problem_.a;
    problem_.a = balance_.applied(unbalanced_);
    problem_.hermitian = problem_.hermitian || balance_.hermitian;
    if (const auto adjoint = problem_.hermitian ? std::nullopt : section.adjoint(kx))
      adjoint_ = balance_.applied(adjoint->rescaled(origin_, unit_), -1);
  }

  std::vector<Mode> run() {
    if (adjoint_) {
      if (!window_ || !solve_by_krylov(*window_, *adjoint_)) solve_densely(*adjoint_);
    } else if (window_) {
      spectrum_in(problem_, box(*window_), [&](GeneralEigen pairs) { take(std::move(pairs), {}); });
    } else {
      take(whole_spectrum(problem_.a, problem_.hermitian), {});
    }
    sort_modes(section_, modes_);
    return std::move(modes_);
  }

 private:
  /// The eigenvalues whose error is worth a slower and more accurate method.
  std::vector<Index> poor_places(const GeneralEigen& pairs, const Sensitivity& sensitivity) const {
    std::vector<Index> places;
    for (Index i = 0; i < pairs.values.size(); ++i) {
      const double error = frequency_error(section_, origin_ + unit_ * pairs.values[i],
                                           unit_ * sensitivity.errors[i]);
      if (error > negligible_error(section_) / 3) places.push_back(i);
    }
    return places;
  }

  /// False if the dense solver would be quicker or more accurate.
  bool solve_by_krylov(Interval window, const BandOperator& adjoint) {
    bool accurate = true;
    const bool solved = krylov_spectrum_in(problem_, box(window), [&](GeneralEigen pairs) {
      if (pairs.values.size() == 0 || !accurate) return;
      const Sensitivity sensitivity =
          sensitivity_of(problem_.partition, problem_.a, adjoint, pairs);
      accurate = problem_.a.size > kLargestDenseFallback || poor_places(pairs, sensitivity).empty();
      take(std::move(pairs), sensitivity);
    });
    if (!accurate) modes_.clear();
    return solved && accurate;
  }

  void solve_densely(const BandOperator& adjoint) {
    const parallel::Communicator& comm = problem_.partition.comm;
    GeneralEigen pairs;
    Sensitivity sensitivity;
    comm.on_root([&] {
      pairs = whole_spectrum(problem_.a, false);
      sensitivity = sensitivity_of(Partition::whole(problem_.a.size), problem_.a, adjoint, pairs);
      refine_spectrum(problem_.a, adjoint, poor_places(pairs, sensitivity), pairs, sensitivity);
      if (!window_) return;
      const Interval real = box(*window_).real;
      std::vector<Index> kept;
      for (Index i = 0; i < pairs.values.size(); ++i) {
        if (real.contains(pairs.values[i].real())) kept.push_back(i);
      }
      pairs = {pairs.values(kept), pairs.vectors(Eigen::indexing::all, kept)};
      sensitivity = {sensitivity.left(Eigen::indexing::all, kept), sensitivity.errors(kept)};
    });
    comm.broadcast(pairs);
    comm.broadcast(sensitivity);
    if (const Range mine = problem_.partition.mine; comm.size() > 1) {
      for (Matrix* vectors : {&pairs.vectors, &sensitivity.left})
        *vectors = vectors->middleRows(mine.begin, mine.size()).eval();
    }
    take(std::move(pairs), sensitivity);
  }

  Box box(Interval window) const {
    // For the rounding of eigenvalues that lie on the bound.
    constexpr double kImaginaryMargin = 1e-6;
    const auto [real, imaginary] = search_box(section_, window);
    const Interval bound = balance_.imaginary.value_or(imaginary);
    return {{(real.low - origin_) / unit_, (real.high - origin_) / unit_},
            {std::max(imaginary.low / unit_, bound.low / unit_ - kImaginaryMargin),
             std::min(imaginary.high / unit_, bound.high / unit_ + kImaginaryMargin)}};
  }

  /// Chooses the basis of degenerate modes, and returns the eigenvalues' slopes in kx.
  Vector resolve_levels(Vector& values, Matrix& vectors, const Matrix& left) const {
    Levels levels(section_, problem_.partition, values, vectors, balance_);
    if (const std::optional<BandOperator> derivative = section_.derivative(kx_)) {
      levels.localise();
      return levels.slopes(balance_.applied(*derivative), left);
    }
    levels.separate_walls();
    return section_.slopes(kx_, problem_.partition, {values, vectors});
  }

  /// The sensitivity is empty for a Hermitian matrix.
  void take(GeneralEigen pairs, const Sensitivity& sensitivity) {
    if (pairs.values.size() == 0) return;
    Vector values = origin_ + unit_ * pairs.values.array();
    const Vector slopes = resolve_levels(values, pairs.vectors, sensitivity.left);
    for (Index i = 0; i < values.size(); ++i) {
      if (section_.is_parked(values[i].real()) ||
          (window_ && !is_in_window(section_, *window_, values[i])))
        continue;
      const Vector vector =
          balance_.restored(problem_.partition, unbalanced_, pairs.values[i], pairs.vectors.col(i));
      Mode& mode = modes_.emplace_back(
          describe(section_, kx_, problem_.partition, values[i], vector, slopes[i], rule_));
      if (sensitivity.errors.size() > 0)
        mode.error = frequency_error(section_, values[i], unit_ * sensitivity.errors[i]);
      if (window_) mode.frequency = std::clamp(mode.frequency, window_->low, window_->high);
    }
  }

  const Section& section_;
  double kx_;
  std::optional<Interval> window_;
  ProfileRule rule_;
  Balance balance_;
  Eigenproblem problem_;
  double origin_;
  double unit_;
  BandOperator unbalanced_;
  std::optional<BandOperator> adjoint_;  // of the balanced matrix, unless that is Hermitian
  std::vector<Mode> modes_;
};

}  // namespace

std::vector<Mode> solve_modes(const Section& section, double kx, std::optional<Interval> window,
                              ProfileRule rule, const parallel::Communicator& comm) {
  std::vector<Mode> modes;
  explaining_failure(kx, [&] { modes = ModeFinder(section, kx, window, rule, comm).run(); });
  return modes;
}

Mode nearest_mode(const Section& section, double kx, double frequency,
                  const parallel::Communicator& comm) {
  const bool energies = section.scale().energies;
  const double unit = frequency_unit(section);
  const double farthest = section.scale().frequency(section.parked() - section.origin()).real() +
                          std::abs(frequency - section.origin());
  // The first window holds a few modes even where it lies in a band.
  double reach = unit * std::min(1e-3, 1 / static_cast<double>(section.size()));
  while (reach < 4 * farthest) {
    const double low = energies ? frequency - reach : std::max(frequency - reach, 0.0);
    const std::vector<Mode> modes =
        solve_modes(section, kx, Interval{low, frequency + reach}, {}, comm);
    if (!modes.empty())
      return std::ranges::min(
          modes, {}, [&](const Mode& mode) { return std::abs(mode.frequency - frequency); });
    reach *= reach < 2.5e-4 * unit ? 4 : 2;
  }
  throw Error("the strip has no mode at all near the envelope's frequency");
}

}  // namespace gyrowave::strip

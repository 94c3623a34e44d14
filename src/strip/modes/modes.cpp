#include "gyrowave/strip/modes/modes.hpp"

#include "gyrowave/banded/krylov.hpp"
#include "gyrowave/banded/refine.hpp"
#include "gyrowave/banded/slice.hpp"
#include "gyrowave/core/error.hpp"
#include "gyrowave/strip/modes/levels.hpp"
#include "gyrowave/strip/modes/window.hpp"

namespace gyrowave::strip {

namespace {

/// The phase of the largest entry. Symmetry often makes two entries equally large, and rounding
/// must not choose between them, so the first that is nearly the largest is taken.
Complex leading_phase(const Partition& partition, const Vector& vector) {
  constexpr double kNearlyLargest = 0.998;  // of |a|², so within 0.1% in amplitude
  const double largest = partition.comm.max(vector.cwiseAbs2().maxCoeff());
  const auto first = std::find_if(vector.begin(), vector.end(), [&](Complex z) {
    return Eigen::numext::abs2(z) > kNearlyLargest * largest;
  });
  const bool mine =
      partition.comm.sum_below(first != vector.end() ? 1 : 0) == 0 && first != vector.end();
  return phase(partition.comm.sum(mine ? std::arg(*first) : 0));
}

/// Collective: the Mode of an eigenpair. `slope` is the eigenvalue's derivative with respect to kx.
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
  constexpr Index kRowsOfEmptySpace = 4;  // that are stored beyond an open side
  const Range inner = section.inner_rows();
  mode.rows = mode.rows & Range{inner.begin - kRowsOfEmptySpace, inner.end + kRowsOfEmptySpace};
  const Range mine =
      Range{partition.mine.begin / count, partition.mine.end / count}.shifted(section.rows().begin);
  mode.profile = section.profile_within(kx, partition, vector, mode.rows & mine) *
                 std::conj(leading_phase(partition, vector));
  return mode;
}

/// Sorts by frequency. Degenerate modes are sorted by their side, so that rounding does not decide
/// their order.
void sort_modes(const Section& section, std::vector<Mode>& modes) {
  constexpr double kFrequencyRounding = 1e-13;  // for a crystal's frequencies, which are of order 1
  const double rounding = section.scale().energies ? section.resolution() : kFrequencyRounding;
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
        original_(section.problem(comm, kx)),
        problem_(original_.normalised()),
        unbalanced_(problem_.a) {
    problem_.a = balance_.applied(unbalanced_);
    problem_.hermitian = problem_.hermitian || balance_.hermitian;
    if (const auto adjoint = problem_.hermitian ? std::nullopt : section.adjoint(kx))
      adjoint_ = balance_.applied(adjoint->rescaled(original_.origin, original_.unit), -1);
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
  /// The indices of the eigenvalues whose error calls for a slower and more accurate method.
  std::vector<Index> inaccurate(const GeneralEigen& pairs, const Sensitivity& sensitivity) const {
    constexpr double kMargin = 3;  // below the error that draws a warning
    std::vector<Index> places;
    for (Index i = 0; i < pairs.values.size(); ++i) {
      const double error =
          frequency_error(section_, original_.origin + original_.unit * pairs.values[i],
                          original_.unit * sensitivity.errors[i]);
      if (error > negligible_error(section_) / kMargin) places.push_back(i);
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
      accurate = problem_.a.size > kLargestDenseFallback || inaccurate(pairs, sensitivity).empty();
      take(std::move(pairs), sensitivity);
    });
    if (!accurate) modes_.clear();
    return solved && accurate;
  }

  /// The root finds the whole spectrum and refines it. The pairs in the window are then shared out.
  void solve_densely(const BandOperator& adjoint) {
    const parallel::Communicator& comm = problem_.partition.comm;
    GeneralEigen pairs;
    Sensitivity sensitivity;
    comm.on_root([&] {
      pairs = whole_spectrum(problem_.a, false);
      sensitivity = sensitivity_of(Partition::whole(problem_.a.size), problem_.a, adjoint, pairs);
      refine_spectrum(problem_.a, adjoint, inaccurate(pairs, sensitivity), pairs, sensitivity);
      if (!window_) return;
      const Interval real = box(*window_).real;
      const std::vector<Index> kept =
          indices_where(pairs.values, [&](Complex value) { return real.contains(value.real()); });
      pairs = {pairs.values(kept), pairs.vectors(Eigen::indexing::all, kept)};
      sensitivity = {sensitivity.left(Eigen::indexing::all, kept), sensitivity.errors(kept)};
    });
    comm.broadcast(pairs);
    comm.broadcast(sensitivity);
    pairs.vectors = problem_.partition.own_rows(std::move(pairs.vectors));
    sensitivity.left = problem_.partition.own_rows(std::move(sensitivity.left));
    take(std::move(pairs), sensitivity);
  }

  /// The window's search_box in the normalised problem, narrowed by the balance's bound on the
  /// imaginary parts.
  Box box(Interval window) const {
    // Rounding may push an eigenvalue that lies on that bound slightly beyond it.
    constexpr double kImaginaryMargin = 1e-6;
    const auto [real, imaginary] = search_box(section_, window);
    const Interval bound = balance_.imaginary.value_or(imaginary);
    const double unit = original_.unit;
    return {{original_.normalised_value(real.low), original_.normalised_value(real.high)},
            {std::max(imaginary.low / unit, bound.low / unit - kImaginaryMargin),
             std::min(imaginary.high / unit, bound.high / unit + kImaginaryMargin)}};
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

  /// Adds the modes of some eigenpairs of problem_. The sensitivity is empty for a Hermitian
  /// matrix.
  void take(GeneralEigen pairs, const Sensitivity& sensitivity) {
    if (pairs.values.size() == 0) return;
    Vector values = original_.origin + original_.unit * pairs.values.array();
    const Vector slopes = resolve_levels(values, pairs.vectors, sensitivity.left);
    const RealVector losses = section_.losses(kx_, problem_.partition, values, pairs.vectors);
    for (Index i = 0; i < values.size(); ++i) {
      if (section_.is_parked(values[i].real()) ||
          (window_ && !is_in_window(section_, *window_, values[i])))
        continue;
      const Vector vector =
          balance_.restored(problem_.partition, unbalanced_, pairs.values[i], pairs.vectors.col(i));
      Mode& mode = modes_.emplace_back(
          describe(section_, kx_, problem_.partition, values[i], vector, slopes[i], rule_));
      if (losses[i] != 0) mode.growth_rate -= losses[i] / (2 * kTwoPi * mode.frequency);
      if (sensitivity.errors.size() > 0)
        mode.error = frequency_error(section_, values[i], original_.unit * sensitivity.errors[i]);
      if (window_) mode.frequency = std::clamp(mode.frequency, window_->low, window_->high);
    }
  }

  const Section& section_;
  double kx_;
  std::optional<Interval> window_;
  ProfileRule rule_;
  Balance balance_;
  Eigenproblem original_;
  Eigenproblem problem_;                 // normalised and balanced
  BandOperator unbalanced_;              // only normalised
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
  // The window around the frequency widens until it holds a mode. The first is so narrow that it
  // holds only a few even inside a band.
  constexpr double kWidestStart = 1e-3;  // relative to the spectrum's size
  // It widens fourfold while it is narrower than this, and then twofold, so as not to take in many
  // modes at once.
  constexpr double kNarrow = 2.5e-4;
  constexpr double kLargestGrowth = 4;
  double reach = unit * std::min(kWidestStart, 1 / static_cast<double>(section.size()));
  while (reach < kLargestGrowth * farthest) {
    const double low = energies ? frequency - reach : std::max(frequency - reach, 0.0);
    const std::vector<Mode> modes =
        solve_modes(section, kx, Interval{low, frequency + reach}, {}, comm);
    if (!modes.empty())
      return std::ranges::min(
          modes, {}, [&](const Mode& mode) { return std::abs(mode.frequency - frequency); });
    reach *= reach < kNarrow * unit ? kLargestGrowth : 2;
  }
  throw Error("the strip has no mode at all near the envelope's frequency");
}

}  // namespace gyrowave::strip

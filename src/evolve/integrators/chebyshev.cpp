#include "gyrowave/evolve/integrators/chebyshev.hpp"

#include "gyrowave/core/error.hpp"
#include "gyrowave/evolve/integrators/one_step.hpp"

namespace gyrowave::evolve {

namespace {

double sum_of_squares(std::span<const Complex> values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values)).squaredNorm();
}

/// The terms are summed in groups, so their number is rounded up to whole groups.
Index whole_groups(Index terms) { return (terms + kTermsInSum - 1) / kTermsInSum * kTermsInSum; }

}  // namespace

void Chebyshev::register_type() { register_one_step<Chebyshev>(); }

Chebyshev::Chebyshev(const System& system, Monitors& monitors, double tolerance)
    : Chebyshev(system, monitors, tolerance, Precision::kDouble) {}

Chebyshev::Chebyshev(const System& system, Monitors& monitors, double tolerance,
                     Precision precision)
    : system_(system),
      monitors_(monitors),
      bounds_(frequency_bounds(system.domain().model(), system.domain().layout().disorder())),
      tolerance_(tolerance),
      precision_(precision),
      model_omega_(bounds_.omega) {
  // Further terms would change a sum in single precision by much less than its rounding does.
  constexpr double kSingleTolerance = 1e-8;
  if (precision == Precision::kSingle) tolerance_ = std::max(tolerance_, kSingleTolerance);
  // The series can represent only frequencies below its radius, so the sources' get some room.
  constexpr double kSourceMargin = 1.05;
  for (const System::PlacedSource& placed : system.sources())
    bounds_.omega = std::max(bounds_.omega, kSourceMargin * kTwoPi * placed.source.frequency);
  add_level();
}

void Chebyshev::add_level() {
  constexpr std::size_t kMostLevels = 30;  // a safe limit, since each level halves the step
  if (levels_.size() == kMostLevels)
    throw Error(
        "a source varies too fast for the Chebyshev series; try evolve.integrator = \"rk4\"");
  const bool driven = !system_.sources().empty();
  // Fitting a drive needs the series to full precision, whatever tolerance was asked for.
  constexpr double kFullPrecision = 1e-14;
  const Series series(std::ldexp(bounds_.omega, static_cast<int>(levels_.size())), bounds_.growth,
                      system_.domain().layout().damping().largest(),
                      driven ? std::min(tolerance_, kFullPrecision) : tolerance_);
  levels_.push_back({series, {}});
}

Recurrence::Sum Chebyshev::prepare(double start) {
  const auto& sources = system_.sources();
  for (std::size_t index = 0;; ++index) {
    if (index == levels_.size()) add_level();
    auto& [series, injection] = levels_[index];
    Recurrence::Sum sum{series, {}, {}, {}};
    for (const System::PlacedSource& placed : sources) {
      if (placed.source.highest_omega({start, start + series.longest_step()}) > series.radius())
        break;
      if (!injection) injection.emplace(series);
      const std::optional<Vector> beta = injection->fit(placed.source, start);
      if (!beta) break;
      sum.injections.push_back(*beta);
    }
    if (sources.empty() ||
        system_.domain().comm().max(sum.injections.size() == sources.size() ? 0 : 1) == 0)
      return sum;
  }
}

template <class Real>
SecondOrderRecurrence<Real>& Chebyshev::recurrence() {
  using Wanted = SecondOrderRecurrence<Real>;
  if (auto* present = std::get_if<Wanted>(&recurrence_)) return *present;
  return recurrence_.emplace<Wanted>(system_, monitors_.functionals());
}

double Chebyshev::single_scale(const Recurrence::Sum& sum, Index terms,
                               std::span<const Complex> state) const {
  // The second-order recurrence magnifies rounding errors by (radius/ω)². A radius this far above
  // the model's frequencies, which only a sudden source or a huge damping needs, costs a digit.
  constexpr double kMostRadius = 4;
  // With damping the terms grow. A float spans 2⁻¹²⁶ to 2¹²⁷, so growth from 2⁻⁶⁰ to 2⁶⁰ leaves a
  // safe margin at both ends.
  constexpr double kMostGrowthBits = 120;
  if (precision_ == Precision::kDouble) return 0;
  const parallel::Communicator& comm = system_.domain().comm();
  const Series& series = sum.series;
  double size = std::sqrt(comm.sum(sum_of_squares(state)));
  for (const Vector& beta : sum.injections) {
    double divisor = series.radius() * series.radius();
    for (Index n = 0; n < beta.size(); ++n, divisor *= series.ratio())
      size = std::max(size, std::abs(beta[n]) / divisor);
  }
  const double growth_bits = static_cast<double>(terms) * std::log2(series.ratio());
  const bool suits = series.radius() <= kMostRadius * model_omega_ &&
                     growth_bits <= kMostGrowthBits && std::isfinite(size) &&
                     size > std::sqrt(std::numeric_limits<double>::min());
  // All ranks must agree, and different processors may differ in the last bit.
  return -comm.max(suits ? -std::exp2(-std::round(std::log2(size) + growth_bits / 2)) : 0.0);
}

// Most of the error is a shift of the frequencies by the rounding of the hoppings, and so grows in
// proportion to the time. A short step is therefore enough to measure it. That step's series need
// not converge, since both precisions sum the same terms.
void Chebyshev::measure_rounding(const Recurrence::Sum& step, Index terms,
                                 std::span<const Complex> state) {
  // A measurement takes a sixteenth of a step's terms, within these limits, and each of its terms
  // costs about three in single precision. The spacing makes that about 1% of a long run.
  constexpr Index kShareOfStep = 16;
  constexpr Index kFewestTerms = 8;
  constexpr Index kMostTerms = 24;
  constexpr Index kSpacing = 256;
  constexpr double kRadiansPerTerm = 0.75;  // so that the last terms are already falling off
  const Index count = whole_groups(std::clamp(terms / kShareOfStep, kFewestTerms, kMostTerms));
  const Series& series = step.series;
  const double span = std::min(kRadiansPerTerm * static_cast<double>(count) / series.radius(),
                               series.longest_step());
  Recurrence::Sum sum{series, series.coefficients(span, count), step.injections,
                      Matrix::Zero(std::ssize(monitors_.functionals()), count),
                      series.rates(span, count)};
  const double scale = single_scale(sum, count, state);
  if (scale == 0) return;
  std::vector<Complex> difference(state.size());
  recurrence<float>().start(state, series, scale);
  recurrence<float>().add_terms(count, sum, difference);
  std::array squares{sum_of_squares(difference), 0.0};
  sum.coefficients *= -1;
  sum.rates *= -1;
  recurrence<double>().start(state, series);
  recurrence<double>().add_terms(count, sum, difference);
  recurrence_.emplace<std::monostate>();
  squares[1] = sum_of_squares(difference);
  system_.domain().comm().sum(squares);
  if (squares[0] == 0) return;
  rounding_.rate = std::sqrt(squares[1] / squares[0]) / span;
  rounding_.radius = series.radius();
  rounding_.next_measure = applications_ + kSpacing * count;
}

std::optional<double> Chebyshev::precision_error(double time, std::span<const Complex> state) {
  if (precision_ == Precision::kDouble) return std::nullopt;
  if (rounding_.time == 0) {
    const Recurrence::Sum sum = prepare(time);
    measure_rounding(sum, sum.series.terms(sum.series.longest_step()), state);
  }
  return rounding_.error + rounding_.rate * std::max(time - rounding_.time, 0.0);
}

void Chebyshev::add_up(Recurrence::Sum& sum, double span, std::span<Complex> state) {
  // If the predicted terms are not enough, this many are added at a time. Needing twice the
  // prediction and the spare terms too means that the series diverges.
  constexpr Index kMore = kTermsInSum;
  constexpr Index kSpareTerms = 64;
  const parallel::Communicator& comm = system_.domain().comm();
  // The series of da/dt takes one term more than that of a.
  Index terms =
      whole_groups(std::lround(comm.max(static_cast<double>(sum.series.terms(span)))) + 1);
  const Index most = 2 * terms + kSpareTerms;
  sum.coefficients = sum.series.coefficients(span, most + 1);
  sum.rates = sum.series.rates(span, most + 1);
  sum.moments = Matrix::Zero(std::ssize(monitors_.functionals()), most);
  const double before = sum_of_squares(state);
  const auto sum_with = [&](auto& method, double scale) {
    method.start(state, sum.series, scale);
    std::ranges::fill(state, 0);
    // The number of terms is predicted from bounds on the spectrum. The size of the next term shows
    // whether it was enough.
    for (;; terms += kMore) {
      if (terms > most)
        throw Error("the Chebyshev series did not converge; try evolve.integrator = \"rk4\"");
      method.add_terms(terms, sum, state);
      std::array squares{method.squared_norm(), before + sum_of_squares(state)};
      comm.sum(squares);
      if (!std::isfinite(squares[0] + squares[1]))
        throw Error("the amplitudes overflowed: the model has growing modes");
      if (std::hypot(sum.coefficients[terms], sum.rates[terms]) * std::sqrt(squares[0]) <=
          sum.series.tolerance() * std::sqrt(squares[1]))
        break;
    }
  };
  if (const double scale = single_scale(sum, terms, state); scale > 0) {
    sum_with(recurrence<float>(), scale);
    if (applications_ >= rounding_.next_measure || sum.series.radius() != rounding_.radius)
      measure_rounding(sum, terms, state);
    // However short it is, a step rounds the state once.
    rounding_.error += rounding_.rate * span + std::numeric_limits<float>::epsilon() / 2;
  } else {
    sum_with(recurrence<double>(), 1);
  }
  rounding_.time += span;
  sum.moments.conservativeResize(Eigen::NoChange, terms);
  applications_ += terms;
}

void Chebyshev::advance(double from, double to, std::span<Complex> state) {
  constexpr double kRounding = 1e-9;  // so that rounding never leaves a tiny last step
  while (from < to) {
    Recurrence::Sum sum = prepare(from);
    const double end = to - from < sum.series.longest_step() * (1 + kRounding)
                           ? to
                           : from + sum.series.longest_step();
    add_up(sum, end - from, state);
    monitors_.sample(end, [&](const RealVector& times, bool rates) {
      Matrix weights(sum.moments.cols(), times.size());
      for (Index i = 0; i < times.size(); ++i) {
        const double t = std::max(times[i] - from, 0.0);
        weights.col(i) = rates ? sum.series.rates(t, weights.rows())
                               : sum.series.coefficients(t, weights.rows());
      }
      return Matrix(sum.moments * weights);
    });
    from = end;
  }
}

}  // namespace gyrowave::evolve

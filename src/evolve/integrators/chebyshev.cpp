#include "gyrowave/evolve/integrators/chebyshev.hpp"

#include <petscts.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::evolve {

namespace {

PetscErrorCode take_step(TS ts, PetscReal time, PetscReal step, Vec state) {
  return parallel::guarded([&] {
    Chebyshev* self = nullptr;
    parallel::check(TSGetApplicationContext(ts, static_cast<void*>(&self)));
    self->advance(time, time + step, parallel::WriteEntries(state).span());
  });
}

double sum_of_squares(std::span<const Complex> values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values)).squaredNorm();
}

}  // namespace

// Defining a TS type from scratch would need PETSc's private headers. But the type TSSSP takes its
// one-step methods from a public list, and lets them advance the state in place, with no work
// vectors. So this registers a TSSSP that uses our method, and renames it.
void Chebyshev::register_type() {
  parallel::check(TSRegister(kType, [](TS ts) {
    return parallel::guarded([&] {
      parallel::check(TSSetType(ts, TSSSP));
      parallel::check(PetscFunctionListAdd(&TSSSPList, kType, take_step));
      parallel::check(TSSSPSetType(ts, kType));
      parallel::check(PetscObjectChangeTypeName(reinterpret_cast<PetscObject>(ts), kType));
    });
  }));
}

Chebyshev::Chebyshev(const System& system, Monitors& monitors, double tolerance)
    : system_(system),
      monitors_(monitors),
      bounds_(frequency_bounds(system.domain().model(), system.domain().layout().disorder())),
      tolerance_(tolerance),
      recurrence_(system, monitors.functionals()) {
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

void Chebyshev::add_up(Recurrence::Sum& sum, double span, std::span<Complex> state) {
  // If the predicted terms are not enough, this many are added at a time. Needing twice the
  // prediction and the spare terms too means that the series diverges.
  constexpr Index kMore = 8;
  constexpr Index kSpareTerms = 8 * kMore;
  const parallel::Communicator& comm = system_.domain().comm();
  Index terms = std::lround(comm.max(static_cast<double>(sum.series.terms(span))));
  const Index most = 2 * terms + kSpareTerms;
  sum.coefficients = sum.series.coefficients(span, most + 1);
  sum.moments = Matrix::Zero(std::ssize(monitors_.functionals()), most);
  const double before = sum_of_squares(state);
  recurrence_.start(state);
  // The number of terms is predicted from bounds on the spectrum. The size of the next term shows
  // whether it was enough.
  for (;; terms += kMore) {
    if (terms > most)
      throw Error("the Chebyshev series did not converge; try evolve.integrator = \"rk4\"");
    recurrence_.add_terms(terms, sum, state);
    std::array squares{recurrence_.squared_norm(), before + sum_of_squares(state)};
    comm.sum(squares);
    if (!std::isfinite(squares[0] + squares[1]))
      throw Error("the amplitudes overflowed: the model has growing modes");
    if (std::abs(sum.coefficients[terms]) * std::sqrt(squares[0]) <=
        sum.series.tolerance() * std::sqrt(squares[1]))
      break;
  }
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

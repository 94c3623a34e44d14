#include "gyrowave/evolve/monitors/recorder.hpp"

#include <utility>

namespace gyrowave::evolve {

Recorder::Recorder(const parallel::Communicator& comm, Schedule schedule,
                   std::shared_ptr<const LineSignals> signals)
    : comm_(comm), schedule_(std::move(schedule)), signals_(std::move(signals)) {
  if (const std::optional<SpectrumSettings>& wanted = schedule_.spectrum)
    frequencies_ = RealVector::LinSpaced(wanted->points, wanted->window.low, wanted->window.high);
  const Index of_lines = signals_->total();
  integrals_.through_lines = Vector::Zero(std::ssize(schedule_.lines));
  integrals_.runs = signals_->runs();
  integrals_.signals = of_lines + 2 * std::ssize(schedule_.sources);
  integrals_.runs.push_back({of_lines, comm_.is_root() ? integrals_.signals : of_lines});
  Index owned = 0;
  for (const Range run : integrals_.runs) owned += run.size();
  integrals_.transforms = Matrix::Zero(owned, frequencies_.size());
}

void Recorder::sample(double t, const Evaluator& evaluate) {
  constexpr Index kBatch = 128;  // samples that share one reduction over the ranks
  for (const Index due = schedule_.samples_until(t); taken_ < due;) {
    const RealVector times = RealVector::NullaryExpr(std::min(kBatch, due - taken_), [&](Index i) {
      return static_cast<double>(taken_ + i) * schedule_.probe_interval;
    });
    record(times, evaluate);
    taken_ += times.size();
  }
}

Matrix Recorder::products(const Matrix& first, const Matrix& second) const {
  Matrix sums(std::ssize(schedule_.lines), first.cols());
  for (Index line = 0, row = 0; line < sums.rows(); ++line) {
    const Index sites = signals_->runs()[2 * line].size();
    for (Index i = 0; i < sums.cols(); ++i)
      sums(line, i) =
          first.col(i).segment(row, sites).dot(second.col(i).segment(row + sites, sites));
    row += 2 * sites;
  }
  return sums;
}

void Recorder::record(const RealVector& times, const Evaluator& evaluate) {
  const Index probes = std::ssize(schedule_.probes);
  const Index points = probes + (schedule_.spectrum ? std::ssize(schedule_.sources) : 0);
  const Index lines = std::ssize(schedule_.lines);
  const Matrix values = evaluate(times, false);
  const Index parts = values.rows() - points;
  Matrix sums(points + lines, times.size());
  sums.topRows(points) = values.topRows(points);
  Matrix signals;
  if (lines > 0) {
    signals = signals_->gather(values.bottomRows(parts));
    const Matrix rates = signals_->gather(evaluate(times, true).bottomRows(parts));
    // docs/conventions.md (9).
    sums.bottomRows(lines) = (products(rates, signals) - products(signals, rates)).real() / 2;
  }
  comm_.sum(std::span(sums.data(), sums.size()));

  for (Index i = 0; i < times.size(); ++i) {
    probes_.insert(probes_.end(), sums.col(i).data(), sums.col(i).data() + probes);
    for (const Complex flux : sums.col(i).tail(lines)) flux_.push_back(flux.real());
    integrals_.through_lines += schedule_.probe_interval * sums.col(i).tail(lines);
  }
  if (integrals_.transforms.size() == 0) return;
  if (const auto& sources = schedule_.sources; comm_.is_root() && !sources.empty()) {
    const Index count = std::ssize(sources);
    signals.conservativeResize(integrals_.transforms.rows(), Eigen::NoChange);
    signals.bottomRows(2 * count) << sums.middleRows(probes, count),
        Matrix::NullaryExpr(count, times.size(),
                            [&](Index s, Index i) { return sources[s].drive(times[i]); });
  }
  Matrix kernel = schedule_.probe_interval *
                  RealMatrix(-kTwoPi * times * frequencies_.transpose()).unaryExpr(&phase);
  for (Index i = 0; i < times.size() && fade_; ++i)
    kernel.row(i) *= std::pow(std::cos(kPi / 2 * (times[i] - fade_->low) / fade_->width()), 2);
  integrals_.transforms.noalias() += signals * kernel;
}

Samples Recorder::collect() {
  const Index count = taken_ - collected_;
  Samples samples{std::exchange(collected_, taken_),
                  Eigen::Map<Matrix>(probes_.data(), std::ssize(schedule_.probes), count),
                  Eigen::Map<RealMatrix>(flux_.data(), std::ssize(schedule_.lines), count)};
  probes_.clear();
  flux_.clear();
  return samples;
}

void Recorder::resume(double t, const Integrals& integrals) {
  taken_ = collected_ = schedule_.samples_until(t);
  integrals_ = integrals;
}

Matrix Recorder::powers(const Matrix& first, const Matrix& second) const {
  const Index lines = std::ssize(schedule_.lines);
  const Index sources = integrals_.runs.back().size() / 2;
  Matrix power(lines + 1, frequencies_.size());
  power.topRows(lines) = products(first, second);
  for (Index f = 0; f < frequencies_.size(); ++f) {
    power(lines, f) = first.col(f).tail(2 * sources).head(sources).dot(second.col(f).tail(sources));
    power.col(f) *= kTwoPi * frequencies_[f];
  }
  comm_.sum(std::span(power.data(), power.size()));
  return power;
}

Spectrum Recorder::spectrum() const {
  const Index lines = std::ssize(schedule_.lines);
  // The power of a force y on amplitudes x is Re conj(iωx) y.
  const RealMatrix power = powers(integrals_.transforms, integrals_.transforms).imag();
  Spectrum result{frequencies_, power.topRows(lines), power.row(lines).transpose()};
  result.resolution = 1 / schedule_.until;
  result.totals = integrals_.through_lines.real();

  // The peak of a drive's transform lies at its own frequency, and is about ∫|dJ/dt| dt.
  double peak = 0;
  for (const Source& source : schedule_.sources) {
    // A pulse counts in full, even if the run ends before it does.
    const double end = std::max(schedule_.until, source.delay + kPulseDurations * source.duration);
    peak = std::max(peak, source.impulse({0, end}));
  }
  const bool sources_alone =
      schedule_.starts_at_rest || !schedule_.spectrum || !schedule_.spectrum->incident;
  if (peak == 0 || !sources_alone) return result;
  result.drive = (integrals_.transforms.bottomRows(integrals_.runs.back().size() / 2) / peak)
                     .colwise()
                     .squaredNorm();
  comm_.sum(std::span(result.drive.data(), result.drive.size()));
  return result;
}

Spectrum Recorder::spectrum(const Integrals& tail) const {
  const Matrix& run = integrals_.transforms;
  // The tail changes the power by Im(δx† y − δy† x) + Im δx† δy. The first term oscillates with the
  // time at which the run ends, so its modulus is taken in place of its imaginary part.
  const Matrix first_order =
      powers(tail.transforms, run) - powers(run, tail.transforms).conjugate();
  const RealMatrix error =
      first_order.cwiseAbs() + powers(tail.transforms, tail.transforms).imag().cwiseAbs();
  Spectrum result = spectrum();
  result.flux_error = error.topRows(error.rows() - 1);
  result.emitted_error = error.row(error.rows() - 1);
  return result;
}

}  // namespace gyrowave::evolve

#include "gyrowave/evolve/monitors.hpp"

#include <utility>

namespace gyrowave::evolve {

Index samples_until(const Settings& settings, double t) {
  if (settings.probes.empty() && settings.lines.empty()) return 0;
  return std::lround(std::floor(t / settings.probe_interval + 1e-6)) + 1;
}

Monitors::Monitors(const System& system, const wannier::Functions& functions,
                   const Settings& settings)
    : system_(system), settings_(settings), crossings_(system.domain(), settings.lines) {
  for (const Vec2& point : settings.probes)
    functionals_.push_back(field_at(system.domain(), functions, point));
  if (settings.spectrum) {
    frequencies_ = RealVector::LinSpaced(settings.spectrum->points, settings.spectrum->window.low,
                                         settings.spectrum->window.high);
    for (const System::PlacedSource& placed : system.sources()) {
      functionals_.emplace_back();
      for (const Site site : placed.sites) functionals_.back().add(system.domain(), site, 1);
    }
  }
  functionals_.insert(functionals_.end(), crossings_.parts().begin(), crossings_.parts().end());

  integrals_.through_lines = Vector::Zero(std::ssize(settings.lines));
  integrals_.runs = crossings_.runs();
  integrals_.signals = crossings_.total() + 2 * std::ssize(system.sources());
  integrals_.runs.push_back({crossings_.total(), system.domain().comm().is_root()
                                                     ? integrals_.signals
                                                     : crossings_.total()});
  Index owned = 0;
  for (const Range run : integrals_.runs) owned += run.size();
  integrals_.transforms = Matrix::Zero(owned, frequencies_.size());
}

void Monitors::sample(double t, const Evaluator& evaluate) {
  constexpr Index kBatch = 128;
  for (const Index due = samples_until(settings_, t); taken_ < due;) {
    const RealVector times = RealVector::NullaryExpr(std::min(kBatch, due - taken_), [&](Index i) {
      return static_cast<double>(taken_ + i) * settings_.probe_interval;
    });
    absorb(times, evaluate);
    taken_ += times.size();
  }
}

Matrix Monitors::products(const Matrix& first, const Matrix& second) const {
  Matrix sums(std::ssize(settings_.lines), first.cols());
  for (Index line = 0, row = 0; line < sums.rows(); ++line) {
    const Index sites = crossings_.runs()[2 * line].size();
    for (Index i = 0; i < sums.cols(); ++i)
      sums(line, i) =
          first.col(i).segment(row, sites).dot(second.col(i).segment(row + sites, sites));
    row += 2 * sites;
  }
  return sums;
}

void Monitors::absorb(const RealVector& times, const Evaluator& evaluate) {
  const parallel::Communicator& comm = system_.domain().comm();
  const Index parts = std::ssize(crossings_.parts());
  const Index points = std::ssize(functionals_) - parts;
  const Index lines = std::ssize(settings_.lines);
  const Matrix values = evaluate(times, false);
  Matrix sums(points + lines, times.size());
  sums.topRows(points) = values.topRows(points);
  Matrix signals;
  if (lines > 0) {
    signals = crossings_.gather(values.bottomRows(parts));
    const Matrix rates = crossings_.gather(evaluate(times, true).bottomRows(parts));
    // docs/conventions.md (9).
    sums.bottomRows(lines) = (products(rates, signals) - products(signals, rates)).real() / 2;
  }
  comm.sum(std::span(sums.data(), sums.size()));

  const Index probes = std::ssize(settings_.probes);
  for (Index i = 0; i < times.size(); ++i) {
    probes_.insert(probes_.end(), sums.col(i).data(), sums.col(i).data() + probes);
    for (const Complex flux : sums.col(i).tail(lines)) flux_.push_back(flux.real());
    integrals_.through_lines += settings_.probe_interval * sums.col(i).tail(lines);
  }
  if (integrals_.transforms.size() == 0) return;
  if (const auto& sources = system_.sources(); comm.is_root() && !sources.empty()) {
    const Index count = std::ssize(sources);
    signals.conservativeResize(integrals_.transforms.rows(), Eigen::NoChange);
    signals.bottomRows(2 * count) << sums.middleRows(probes, count),
        Matrix::NullaryExpr(count, times.size(),
                            [&](Index s, Index i) { return sources[s].source.drive(times[i]); });
  }
  Matrix kernel = settings_.probe_interval *
                  RealMatrix(-kTwoPi * times * frequencies_.transpose()).unaryExpr(&phase);
  for (Index i = 0; i < times.size() && fade_; ++i)
    kernel.row(i) *= std::pow(std::cos(kPi / 2 * (times[i] - fade_->low) / fade_->width()), 2);
  integrals_.transforms.noalias() += signals * kernel;
}

Samples Monitors::collect() {
  const Index count = taken_ - collected_;
  Samples samples{std::exchange(collected_, taken_),
                  Eigen::Map<Matrix>(probes_.data(), std::ssize(settings_.probes), count),
                  Eigen::Map<RealMatrix>(flux_.data(), std::ssize(settings_.lines), count)};
  probes_.clear();
  flux_.clear();
  return samples;
}

void Monitors::resume(double t, const Integrals& integrals) {
  taken_ = collected_ = samples_until(settings_, t);
  integrals_ = integrals;
}

Matrix Monitors::powers(const Matrix& first, const Matrix& second) const {
  const Index lines = std::ssize(settings_.lines);
  const Index sources = integrals_.runs.back().size() / 2;
  Matrix power(lines + 1, frequencies_.size());
  power.topRows(lines) = products(first, second);
  for (Index f = 0; f < frequencies_.size(); ++f) {
    power(lines, f) = first.col(f).tail(2 * sources).head(sources).dot(second.col(f).tail(sources));
    power.col(f) *= kTwoPi * frequencies_[f];
  }
  system_.domain().comm().sum(std::span(power.data(), power.size()));
  return power;
}

Spectrum Monitors::spectrum() const {
  const Index lines = std::ssize(settings_.lines);
  // The power of a force y on amplitudes x is Re conj(iωx) y.
  const RealMatrix power = powers(integrals_.transforms, integrals_.transforms).imag();
  Spectrum result{frequencies_, power.topRows(lines), power.row(lines).transpose()};
  result.resolution = 1 / settings_.until;
  result.totals = integrals_.through_lines.real();

  // At its own frequency, the transform of a drive is about the integral of its modulus.
  double peak = 0;
  for (const Source& source : settings_.sources) {
    // A pulse counts in full, even if the run ends before it does.
    const double end = std::max(settings_.until, source.delay + kPulseDurations * source.duration);
    peak = std::max(peak, source.impulse({0, end}));
  }
  const bool sources_alone =
      !settings_.envelope || !settings_.spectrum || !settings_.spectrum->incident;
  if (peak == 0 || !sources_alone) return result;
  result.drive = (integrals_.transforms.bottomRows(integrals_.runs.back().size() / 2) / peak)
                     .colwise()
                     .squaredNorm();
  system_.domain().comm().sum(std::span(result.drive.data(), result.drive.size()));
  return result;
}

Spectrum Monitors::spectrum(const Integrals& tail) const {
  const Matrix& run = integrals_.transforms;
  // The tail changes the power by Im(δx† y − δy† x) + Im δx† δy. The first term swings with the
  // phase at which the run ends, so its amplitude is taken.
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

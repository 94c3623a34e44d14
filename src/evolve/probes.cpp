#include "gyrowave/evolve/probes.hpp"

#include <utility>

namespace gyrowave::evolve {

Probes::Probes(const Domain& domain, const wannier::Functions& functions, const Settings& settings)
    : domain_(domain),
      interval_(settings.probe_interval),
      last_(Matrix::Zero(std::ssize(settings.probes), 2)) {
  for (const Vec2& point : settings.probes)
    functionals_.push_back(field_at(domain, functions, point));
}

Index Probes::samples_until(double t) const {
  return functionals_.empty() ? 0 : std::lround(std::floor(t / interval_ + 1e-6)) + 1;
}

void Probes::observe(double t, std::span<const Complex> state) {
  Matrix now(last_.rows(), 2);
  for (Index i = 0; i < now.rows(); ++i) {
    for (const Index half : {0, 1}) now(i, half) = functionals_[i](domain_.half(state, half));
  }
  const double h = t - last_time_;
  for (; taken_ < samples_until(t); ++taken_) {
    const double s = h > 0 ? (static_cast<double>(taken_) * interval_ - last_time_) / h : 1;
    const Vector sample = (1 - s) * (1 - s) * ((1 + 2 * s) * last_.col(0) + h * s * last_.col(1)) +
                          s * s * ((3 - 2 * s) * now.col(0) + h * (s - 1) * now.col(1));
    pending_.insert(pending_.end(), sample.begin(), sample.end());
  }
  last_ = now;
  last_time_ = t;
}

std::vector<Complex> Probes::collect() {
  domain_.comm().sum(pending_);
  return std::exchange(pending_, {});
}

}  // namespace gyrowave::evolve

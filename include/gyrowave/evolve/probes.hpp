// The electric field at fixed points, sampled at even times whatever the steps.
#pragma once

#include "gyrowave/evolve/electric_field.hpp"

namespace gyrowave::evolve {

class Probes {
 public:
  Probes(const Domain& domain, const wannier::Functions& functions, const Settings& settings);

  /// The number of samples from t = 0 up to t.
  Index samples_until(double t) const;
  /// Takes the samples that lie between the last state it saw and this one, by cubic Hermite
  /// interpolation, which is as accurate as a fourth-order step.
  void observe(double t, std::span<const Complex> state);
  /// Collective: the samples since the last call, as [time][probe].
  std::vector<Complex> collect();

 private:
  const Domain& domain_;
  std::vector<Functional> functionals_;
  double interval_;
  Index taken_ = 0;
  double last_time_ = 0;
  Matrix last_;  // a row a probe: the field, and its rate of change
  std::vector<Complex> pending_;
};

}  // namespace gyrowave::evolve

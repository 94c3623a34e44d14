// Probes, the energy flux through lines, and its spectrum, sampled at even times.
#pragma once

#include "gyrowave/evolve/electric_field.hpp"
#include "gyrowave/evolve/system.hpp"

namespace gyrowave::evolve {

/// Samples that follow one another, from the sample `first`. A column is a time.
struct Samples {
  Index first = 0;
  Matrix probes;
  RealMatrix flux;  ///< a row a line
};

/// The energy in a unit of frequency, over the whole run.
struct Spectrum {
  RealVector frequencies;
  RealMatrix flux;     ///< through each line (row)
  RealVector emitted;  ///< by the sources
};

/// The number of samples from t = 0 up to t.
Index samples_until(const Settings& settings, double t);

/// Everything here is made from linear functionals of a, which a time stepper evaluates.
class Monitors {
 public:
  /// This rank's part of each functional (row), or of its rate of change, at these times.
  using Evaluator = std::function<Matrix(const RealVector& times, bool rates)>;

  /// It refers to the system and the settings. Throws InputError for a line that no bond crosses.
  Monitors(const System& system, const wannier::Functions& functions, const Settings& settings);

  const std::vector<Functional>& functionals() const { return functionals_; }

  /// Collective: takes the samples that are due up to the time t.
  void sample(double t, const Evaluator& evaluate);
  /// How many numbers wait to be collected.
  Index pending() const { return std::ssize(probes_) + std::ssize(flux_); }
  /// The samples since the last call.
  Samples collect();

  /// The integrals over time, which a checkpoint must keep.
  const Vector& integrals() const { return integrals_; }
  void resume(double t, const Vector& integrals);

  /// The energy that has passed each line.
  RealVector energy_through_lines() const { return integrals_.head(std::ssize(lines_)).real(); }

  Spectrum spectrum() const;

 private:
  void add_line(const Line& line);
  void absorb(const RealVector& times, Matrix values, Matrix rates);
  /// The Fourier integrals: a row for each functional after the probes and for each drive.
  Eigen::Map<const Matrix> transforms() const;

  const System& system_;
  const Settings& settings_;
  /// The probes; for each line, the amplitudes on its left and then the forces on them from its
  /// right; and the sum over each source's sites.
  std::vector<Functional> functionals_;
  std::vector<Range> lines_;  // the functionals of the amplitudes
  RealVector frequencies_;
  Vector integrals_;
  Index taken_ = 0;
  Index collected_ = 0;
  std::vector<Complex> probes_;
  std::vector<double> flux_;
};

}  // namespace gyrowave::evolve

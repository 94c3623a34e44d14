// Probes, the energy flux through lines, and its spectrum, sampled at even times.
#pragma once

#include "gyrowave/evolve/crossings.hpp"
#include "gyrowave/evolve/electric_field.hpp"
#include "gyrowave/evolve/integrals.hpp"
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

  // What tells whether a ratio of these means anything. Each is empty if it is not known.
  RealMatrix flux_error = {};     ///< from ending the run while waves still cross the line
  RealVector emitted_error = {};  ///< likewise
  RealVector drive = {};   ///< the sources' power spectrum, as a share of its peak at any frequency
  RealVector totals = {};  ///< the energy through each line, at all frequencies
  double resolution = 0;   ///< in frequency: one over the length of the run
};

/// The number of samples from t = 0 up to t.
Index samples_until(const Settings& settings, double t);

/// Everything here is made from linear functionals of a, which a time stepper evaluates.
class Monitors {
 public:
  /// This rank's part of each functional (row), or of its rate of change, at these times.
  using Evaluator = std::function<Matrix(const RealVector& times, bool rates)>;

  /// Collective. It refers to the system and the settings.
  Monitors(const System& system, const wannier::Functions& functions, const Settings& settings);

  const std::vector<Functional>& functionals() const { return functionals_; }

  /// Collective: takes the samples that are due up to the time t.
  void sample(double t, const Evaluator& evaluate);
  /// How many numbers wait to be collected.
  Index pending() const { return std::ssize(probes_) + std::ssize(flux_); }
  /// The samples since the last call.
  Samples collect();

  /// The integrals over time, which a checkpoint must keep.
  const Integrals& integrals() const { return integrals_; }
  void resume(double t, const Integrals& integrals);

  /// From now on the Fourier integrals have a weight that falls smoothly from 1 to 0 in these
  /// times.
  void fade_out(Interval times) { fade_ = times; }

  /// Collective.
  Spectrum spectrum() const;
  /// Collective: with the errors that `tail` shows. It holds the integrals of the same signals over
  /// some time after the end of the run.
  Spectrum spectrum(const Integrals& tail) const;

 private:
  void absorb(const RealVector& times, const Evaluator& evaluate);
  /// Σ conj(x) y over this rank's sites of each line (row), where x are the amplitudes of the first
  /// signals, and y the forces of the second.
  Matrix products(const Matrix& first, const Matrix& second) const;
  /// The same times ω for Fourier integrals, with a last row for the sources, over all the ranks.
  Matrix powers(const Matrix& first, const Matrix& second) const;

  const System& system_;
  const Settings& settings_;
  Crossings crossings_;
  /// The probes, the sum over each source's sites, and the parts of the crossings.
  std::vector<Functional> functionals_;
  RealVector frequencies_;
  /// After the crossings' signals come the sources' sums and their drives, which the root owns.
  Integrals integrals_;
  Index taken_ = 0;
  Index collected_ = 0;
  std::vector<Complex> probes_;
  std::vector<double> flux_;
  std::optional<Interval> fade_;
};

}  // namespace gyrowave::evolve

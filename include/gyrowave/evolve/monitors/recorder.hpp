// Probes, the energy flux through lines, and its spectrum, sampled at even times.
#pragma once

#include <memory>

#include "gyrowave/evolve/monitors/integrals.hpp"
#include "gyrowave/evolve/schedule.hpp"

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

/// The energy flux through a line is a sum over points near it. Each point has two signals: its
/// amplitude, and the force on it from across the line (docs/conventions.md (9)). A signal may have
/// parts on several ranks, and is owned by one of them.
class LineSignals {
 public:
  virtual ~LineSignals() = default;

  /// Collective: from the values of this rank's parts, a row each, to those of the signals it owns.
  virtual Matrix gather(const Matrix& values) const = 0;
  /// The numbers of this rank's signals, in the order of `gather`. Each line has a run of
  /// amplitudes and then a run of forces.
  virtual const std::vector<Range>& runs() const = 0;
  /// How many signals all the ranks have.
  virtual Index total() const = 0;
};

/// All that it records is linear in the field, so a time stepper can interpolate it between steps.
class Recorder {
 public:
  /// This rank's contribution at these times (columns) to the following, or to their rates of
  /// change: the field at each probe; if there is a spectrum, the amplitude that each source
  /// drives; and this rank's parts of the LineSignals.
  using Evaluator = std::function<Matrix(const RealVector& times, bool rates)>;

  Recorder(const parallel::Communicator& comm, Schedule schedule,
           std::shared_ptr<const LineSignals> signals);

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
  void record(const RealVector& times, const Evaluator& evaluate);
  /// Σ conj(x) y over this rank's points of each line (row), where x are the amplitudes of the
  /// first signals, and y the forces of the second.
  Matrix products(const Matrix& first, const Matrix& second) const;
  /// The same times ω for Fourier integrals, with a last row for the sources, over all the ranks.
  Matrix powers(const Matrix& first, const Matrix& second) const;

  parallel::Communicator comm_;
  Schedule schedule_;
  std::shared_ptr<const LineSignals> signals_;
  RealVector frequencies_;
  /// After the lines' signals come the sources' amplitudes and their drives, which the root owns.
  Integrals integrals_;
  Index taken_ = 0;
  Index collected_ = 0;
  std::vector<Complex> probes_;
  std::vector<double> flux_;
  std::optional<Interval> fade_;
};

}  // namespace gyrowave::evolve

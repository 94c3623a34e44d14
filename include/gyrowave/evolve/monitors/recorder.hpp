// Records the field at probes, the energy flux through lines, and its spectrum, at evenly spaced
// times.
#pragma once

#include <memory>

#include "gyrowave/evolve/monitors/integrals.hpp"
#include "gyrowave/evolve/schedule.hpp"

namespace gyrowave::evolve {

/// Consecutive samples, starting with the sample number `first`. Each column is one time.
struct Samples {
  Index first = 0;
  Matrix probes;    ///< a row for each probe
  RealMatrix flux;  ///< a row for each line
};

/// The energy per unit of frequency, over the whole run.
struct Spectrum {
  RealVector frequencies;
  RealMatrix flux;     ///< through each line (row)
  RealVector emitted;  ///< by the sources

  // These tell whether a transmission or reflection can be trusted. Each is empty if it is unknown.
  RealMatrix flux_error = {};     ///< from ending the run while waves still cross the line
  RealVector emitted_error = {};  ///< likewise
  RealVector drive = {};   ///< the sources' power spectrum, relative to its peak at any frequency
  RealVector totals = {};  ///< the energy through each line, summed over all frequencies
  double resolution = 0;   ///< in frequency: one over the length of the run
};

/// The energy flux through a line is a sum over points near it (docs/conventions.md (9)). Each
/// point gives two functions of time, called signals: its amplitude, and the force on it from
/// across the line. A signal may be a sum of parts that lie on several ranks, but one rank owns it.
class LineSignals {
 public:
  virtual ~LineSignals() = default;

  /// Collective: adds up the parts. `values` has a row for each part on this rank, and the result
  /// has a row for each signal that this rank owns.
  virtual Matrix gather(const Matrix& values) const = 0;
  /// The global indices of this rank's signals, in the order of `gather`. Each line has one range
  /// of amplitudes and then one range of forces.
  virtual const std::vector<Range>& runs() const = 0;
  /// The number of signals on all ranks together.
  virtual Index total() const = 0;
};

/// Takes the samples, and keeps their integrals over time. Everything that it asks of the time
/// stepper is linear in the field, and so can be interpolated between steps.
class Recorder {
 public:
  /// Returns this rank's contributions, with a column for each time. With `rates` it returns their
  /// time derivatives. The rows are, in order: the field at each probe; if there is a spectrum, the
  /// amplitude that each source drives; and this rank's parts of the LineSignals.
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
  /// Gives the Fourier integrals a weight that falls as cos², from 1 to 0, over these times.
  void fade_out(Interval times) { fade_ = times; }

  /// Collective.
  Spectrum spectrum() const;
  /// Collective: the spectrum with error estimates. `tail` holds the integrals of the same signals
  /// over some time after the end of the run.
  Spectrum spectrum(const Integrals& tail) const;

 private:
  void record(const RealVector& times, const Evaluator& evaluate);
  /// Σ conj(x) y over this rank's points, with a row for each line. x are the amplitudes in
  /// `first`, and y the forces in `second`.
  Matrix products(const Matrix& first, const Matrix& second) const;
  /// Collective: ω times the same sums for Fourier integrals, added up over the ranks. A last row
  /// is for the sources.
  Matrix powers(const Matrix& first, const Matrix& second) const;

  parallel::Communicator comm_;
  Schedule schedule_;
  std::shared_ptr<const LineSignals> signals_;
  RealVector frequencies_;
  /// The lines' signals are followed by the sources' amplitudes and then their drives, which the
  /// root owns.
  Integrals integrals_;
  Index taken_ = 0;
  Index collected_ = 0;
  std::vector<Complex> probes_;
  std::vector<double> flux_;
  std::optional<Interval> fade_;
};

}  // namespace gyrowave::evolve

// The evolve stage: waves on a finite piece of the lattice.
#pragma once

#include "gyrowave/evolve/monitors/scattering.hpp"
#include "gyrowave/evolve/settings.hpp"
#include "gyrowave/evolve/storage/history.hpp"
#include "gyrowave/job/job.hpp"
#include "gyrowave/strip/modes/modes.hpp"
#include "gyrowave/wannier/functions.hpp"

namespace gyrowave::evolve {

/// How the start was expanded in the modes of a window.
struct Expansion {
  Interval window;
  Index modes = 0;
  double outside_share = 0;  ///< of the start's energy; this part is dropped
  /// For Integrator::kModes: a bound on the error of any mode's phase ωt at the final time.
  std::optional<double> phase_error = {};
};

/// The results of the evolve stage that are small enough to keep in memory.
struct Evolution {
  std::vector<Snapshot> snapshots;
  std::optional<strip::Mode> carrier;  ///< the strip's mode that carries the envelope
  Index steps = 0;
  RealVector energy_through_lines;
  std::optional<Scattering> scattering;
  /// In single precision: an estimate of the relative error that it has left in the final state.
  std::optional<double> precision_error = {};
  std::optional<Expansion> expansion = {};
};

/// An evolution with all that evolve.h5 holds. The fields and samples may be far larger than the
/// memory, so they stay in the job's journal until they are written.
struct SolvedEvolution : Evolution {
  History history;
  SnapshotGrid grid;
  std::optional<Spectrum> spectrum;
  /// Throws parallel::Stopped if the job must stop before the file is complete.
  std::function<void()> stop_if_due;
};

/// Throws InputError for settings that do not suit the model: a source on no orbital, or an
/// unstable dt. It is quick, and not collective.
void check_against(const model::LatticeModel& model, const Settings& settings);

/// Collective: evolves the fields from the job's last checkpoint, or from the start.
SolvedEvolution compute(const model::LatticeModel& model, const wannier::Functions& functions,
                        const Settings& settings, const job::Job& job);

/// Collective.
void write(io::File& file, const SolvedEvolution& evolution);
/// Collective: as `write`, but the journal gives up its snapshots as the file takes them, so that
/// they are not on the disk twice. It can be called only once; see History::move_to.
void move_into(io::File& file, const SolvedEvolution& evolution);

/// Collective: once the result is in place, leaves only this run's checkpoints in the journal.
void tidy(const io::Journal& journal);

}  // namespace gyrowave::evolve

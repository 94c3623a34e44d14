// The evolve stage: waves on a finite piece of the lattice.
#pragma once

#include "gyrowave/evolve/scattering.hpp"
#include "gyrowave/evolve/snapshot.hpp"
#include "gyrowave/io/journal.hpp"
#include "gyrowave/parallel/stop.hpp"
#include "gyrowave/strip/modes.hpp"

namespace gyrowave::evolve {

struct Evolution {
  std::vector<Snapshot> snapshots;
  std::optional<strip::Mode> carrier;  ///< the envelope's mode
  Index steps = 0;
  RealVector energy_through_lines;
  std::optional<Scattering> scattering;
};

/// Throws InputError for settings that do not suit the model: a source on no orbital, or an
/// unstable dt. It is quick, and not collective.
void check_against(const model::LatticeModel& model, const Settings& settings);

/// Collective: evolves the fields from the journal's last checkpoint, or from the start, and writes
/// them to the file. Throws parallel::Stopped, after a checkpoint, if the rule says so.
Evolution run(const model::LatticeModel& model, const wannier::Functions& functions,
              const Settings& settings, io::Journal& journal, const parallel::StopRule& stop,
              io::File& file, Reporter& reporter);

/// Collective: once the result is in place, leaves only this run's checkpoints in the journal.
void tidy(const io::Journal& journal);

}  // namespace gyrowave::evolve

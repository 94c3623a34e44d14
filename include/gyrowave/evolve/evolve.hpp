// The evolve stage: waves on a finite piece of the lattice.
#pragma once

#include "gyrowave/core/reporter.hpp"
#include "gyrowave/evolve/recorder.hpp"
#include "gyrowave/strip/modes.hpp"

namespace gyrowave::evolve {

struct Evolution {
  std::vector<Snapshot> snapshots;
  std::optional<strip::Mode> carrier;  ///< the envelope's mode
  Index steps = 0;
};

/// Throws InputError for settings that do not suit the model: a source on no orbital, or an
/// unstable dt. It is quick, and not collective.
void check_against(const model::LatticeModel& model, const Settings& settings);

/// Collective: evolves the fields, and writes them to the file.
Evolution run(const parallel::Communicator& comm, const model::LatticeModel& model,
              const wannier::Functions& functions, const Settings& settings, io::File& file,
              Reporter& reporter);

}  // namespace gyrowave::evolve

// The strip stage as release 0.1 offered it. New programs use strip/stage.hpp.
#pragma once

#include "gyrowave/strip/stage.hpp"
#include "gyrowave/strip/sweep/sweep.hpp"

namespace gyrowave::strip {

/// These two are `compute` and then `write`.
Strip run(const model::LatticeModel& model, const std::vector<model::TopologicalGap>& gaps,
          const Settings& settings, const io::Journal& journal, const parallel::StopRule& stop,
          io::File& file, Reporter& reporter);
Strip run(const crystal::Crystal& crystal, const zone::BlochSolver& bulk, const Settings& settings,
          const io::Journal& journal, const parallel::StopRule& stop, io::File& file,
          Reporter& reporter);

void sweep_kx(const Section& section, const Settings& settings, const KxSolver& solve,
              const io::Journal& journal, const parallel::StopRule& stop, Reporter& reporter);

class SweepStore : public SavedModes {
 public:
  using SavedModes::SavedModes;

  std::vector<Mode> assemble(io::File& file, const std::vector<double>& kx, const std::string& name,
                             Index orbitals) const;
};

}  // namespace gyrowave::strip

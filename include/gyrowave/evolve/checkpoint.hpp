// The state of an evolution in a file that any number of ranks can read.
#pragma once

#include "gyrowave/evolve/domain.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// What a checkpoint holds beside the state.
struct Progress {
  double time = 0;
  Index steps = 0;
  Vector integrals;  ///< as Monitors::integrals gives them
};

/// Collective. Throws Error if what it reads back differs.
void write_checkpoint(io::File& file, const Domain& domain, const Progress& progress,
                      std::span<const Complex> state);

/// Collective: empty if the file is damaged, and the state is then undefined.
std::optional<Progress> read_checkpoint(const std::filesystem::path& path, const Domain& domain,
                                        std::span<Complex> state);

}  // namespace gyrowave::evolve

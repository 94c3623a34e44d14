// The state of an evolution in a file that any number of ranks can read.
#pragma once

#include "gyrowave/evolve/domain.hpp"
#include "gyrowave/evolve/integrals.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// What a checkpoint holds beside the state.
struct Progress {
  double time = 0;
  Index steps = 0;
  Integrals integrals;
};

/// Collective. Throws Error if what it reads back differs.
void write_checkpoint(io::File& file, const Domain& domain, const Progress& progress,
                      std::span<const Complex> state);

/// Collective: empty if the file is damaged, and the state is then undefined. `shape` tells
/// which integrals this rank owns.
std::optional<Progress> read_checkpoint(const std::filesystem::path& path, const Domain& domain,
                                        const Integrals& shape, std::span<Complex> state);

}  // namespace gyrowave::evolve

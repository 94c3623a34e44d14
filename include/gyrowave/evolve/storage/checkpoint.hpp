// The state of an evolution in a file that any number of ranks can read.
#pragma once

#include <optional>

#include "gyrowave/evolve/grid/field.hpp"
#include "gyrowave/evolve/monitors/integrals.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::evolve {

/// How a state is distributed over the ranks. A rank's part has two halves, the amplitudes and
/// their rates of change. Each is in the order [row][value within the cell][column].
struct StateLayout {
  parallel::Communicator comm;
  Rectangle whole;
  Rectangle mine;
  Index per_cell = 0;

  Index half_size() const { return mine.cells() * per_cell; }
  template <class T>
  Amplitudes<T> half(std::span<T> state, Index which) const {
    return Amplitudes<T>::packed(state.data() + which * half_size(), mine, per_cell);
  }
};

/// What a checkpoint holds beside the state.
struct Progress {
  double time = 0;
  Index steps = 0;
  Integrals integrals;
};

/// Collective. It reads the state back from the file, and throws Error if that differs.
void write_checkpoint(io::File& file, const StateLayout& layout, const Progress& progress,
                      std::span<const Complex> state);

/// Collective: empty if the file is damaged, and the state is then undefined. `shape` gives the
/// sizes of the integrals, and which of them this rank owns.
std::optional<Progress> read_checkpoint(const std::filesystem::path& path,
                                        const StateLayout& layout, const Integrals& shape,
                                        std::span<Complex> state);

}  // namespace gyrowave::evolve

// A solved slice of the window, as the stage's journal holds it.
#pragma once

#include "gyrowave/io/journal.hpp"
#include "gyrowave/modes/device/eigenpairs.hpp"
#include "gyrowave/modes/device/measure.hpp"

namespace gyrowave::modes {

struct SolvedSlice {
  RangeSpectrum spectrum;
  std::vector<Resonance> modes = {};
  std::vector<double> decay_rates = {};
  double error = 0;  ///< of the frequencies, estimated
  Index degree = 0;  ///< 0 if the slice is not solved
  Index unknowns = 0;
  std::vector<Index> mapped = {};  ///< the modes whose fields are in its file, in their order there
  std::string file = {};           ///< known once it has been read back

  static auto members(auto& self) {
    return std::tie(self.spectrum, self.modes, self.decay_rates, self.error, self.degree,
                    self.unknowns, self.mapped, self.file);
  }
};

/// Not collective: saves the slice with this number. map_of(i) gives the field of its mode i.
void save_slice(const io::Journal& journal, Index number, const SolvedSlice& slice,
                const steady::MapGrid& grid, const std::function<Vector(Index)>& map_of);
/// Collective: all the `count` slices, of which those that the journal lacks are not solved.
std::vector<SolvedSlice> saved_slices(const io::Journal& journal, Index count);
/// Collective: removes the slices' files.
void remove_slices(const io::Journal& journal);

}  // namespace gyrowave::modes

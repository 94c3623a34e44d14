#include "gyrowave/modes/device/saved_slice.hpp"

#include "gyrowave/modes/storage.hpp"

namespace gyrowave::modes {
namespace {

constexpr const char* kSliceKind = "resonances";

}  // namespace

void save_slice(const io::Journal& journal, Index number, const SolvedSlice& slice,
                const steady::MapGrid& grid, const std::function<Vector(Index)>& map_of) {
  journal.among(parallel::Communicator::self()).put(kSliceKind, number, [&](io::File& file) {
    file.write("slice", std::vector{number, slice.spectrum.below, slice.degree, slice.unknowns},
               "1");
    file.write("range_and_error",
               std::vector{slice.spectrum.range.low, slice.spectrum.range.high, slice.error},
               "2πc/a");
    write_resonances(file, slice.modes);
    file.write("decay_rate", slice.decay_rates, "c/a");
    file.write("maps/mode", slice.mapped, "1");
    file.declare<Complex>("maps/field", {std::ssize(slice.mapped), grid.rows, grid.columns}, "1/a");
    for (Index i = 0; i < std::ssize(slice.mapped); ++i)
      file.write_slab("maps/field", {{i, 0, 0}, {1, grid.rows, grid.columns}},
                      map_of(slice.mapped[i]).data());
  });
}

std::vector<SolvedSlice> saved_slices(const io::Journal& journal, Index count) {
  using Numbered = std::pair<Index, SolvedSlice>;
  const std::vector<std::filesystem::path> paths = journal.files(kSliceKind);
  const std::vector<Numbered> found = journal.comm().map(std::ssize(paths), [&](Index i) {
    Numbered saved;
    const bool readable = io::try_reading(paths[i], [&](const io::File& file) {
      const std::vector<Index> integers = file.read<Index>("slice");
      const std::vector<double> reals = file.read<double>("range_and_error");
      saved = {integers.at(0),
               {{{reals.at(0), reals.at(1)}, integers.at(1), file.read<double>("frequency")},
                read_resonances(file),
                file.read<double>("decay_rate"),
                reals.at(2),
                integers.at(2),
                integers.at(3),
                file.read<Index>("maps/mode"),
                paths[i].string()}};
    });
    return readable ? saved : Numbered(-1, {});
  });
  std::vector<SolvedSlice> slices(count);
  for (const auto& [number, slice] : found) {
    if (number >= 0 && number < count) slices[number] = slice;
  }
  return slices;
}

void remove_slices(const io::Journal& journal) { journal.remove(kSliceKind); }

}  // namespace gyrowave::modes

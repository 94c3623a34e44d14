#include "gyrowave/evolve/storage/checkpoint.hpp"

#include <bit>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/evolve/storage/snapshots.hpp"
#include "gyrowave/io/format.hpp"

namespace gyrowave::evolve {

namespace {

/// One term of the checksum: a hash of a value and of where it belongs.
std::uint64_t hash_of(std::array<Index, 4> place, Complex value) {
  return hashed({place[0], place[1], place[2], place[3], std::bit_cast<std::int64_t>(value.real()),
                 std::bit_cast<std::int64_t>(value.imag())});
}

/// The dataset of integrals holds the energy through each line, and then, frequency by frequency,
/// the transforms of all signals. This calls `visit` for each range of signals that the rank owns,
/// with its slab in the dataset and its rows in Integrals::transforms.
void for_each_run(const Integrals& integrals,
                  const std::function<void(const io::Slab&, Range)>& visit) {
  Range rows;
  for (const Range run : integrals.runs) {
    rows = {rows.end, rows.end + run.size()};
    visit({{integrals.through_lines.size() + run.begin},
           {run.size()},
           integrals.transforms.cols(),
           integrals.signals},
          rows);
  }
}

Index stored_count(const Integrals& integrals) {
  return integrals.through_lines.size() + integrals.signals * integrals.transforms.cols();
}

void write_integrals(io::File& file, const Integrals& integrals) {
  file.declare<Complex>("integrals", {stored_count(integrals)}, "various");
  file.write_slab("integrals", {{0}, {file.comm().is_root() ? integrals.through_lines.size() : 0}},
                  integrals.through_lines.data());
  for_each_run(integrals, [&](const io::Slab& slab, Range rows) {
    file.write_slab("integrals", slab,
                    Matrix(integrals.transforms.middleRows(rows.begin, rows.size())).data());
  });
}

/// `integrals` must have the right sizes already.
void read_integrals(const io::File& file, Integrals& integrals) {
  if (file.shape("integrals") != io::Shape{stored_count(integrals)})
    throw Error("the integrals are of other monitors");
  file.read_slab("integrals", {{0}, {integrals.through_lines.size()}},
                 integrals.through_lines.data());
  for_each_run(integrals, [&](const io::Slab& slab, Range rows) {
    Matrix part(rows.size(), slab.blocks);
    file.read_slab("integrals", slab, part.data());
    integrals.transforms.middleRows(rows.begin, rows.size()) = part;
  });
}

io::Slab state_slab(const StateLayout& layout, Index half) {
  return slab_of(layout.mine, layout.whole, 1, half, layout.per_cell);
}

/// A checksum that is a sum of hashes, one for each value, so that it does not depend on how the
/// values are distributed over the ranks.
class Checksum {
 public:
  explicit Checksum(const StateLayout& layout) : layout_(layout) {}

  void add(Index half, const std::vector<Complex>& values) {
    const auto [columns, rows] = layout_.mine;
    auto value = values.begin();
    for (Index n = rows.begin; n < rows.end; ++n) {
      for (Index m = columns.begin; m < columns.end; ++m) {
        for (Index p = 0; p < layout_.per_cell; ++p) sum_ += hash_of({half, n, m, p}, *value++);
      }
    }
  }

  /// Collective.
  Index total(const Progress& progress) const {
    // The first number of a place tells what it holds: 0 and 1 are the halves of the state.
    constexpr Index kTimeTag = 2;
    constexpr Index kIntegralsTag = 3;
    const Integrals& integrals = progress.integrals;
    std::uint64_t sum = sum_;
    if (layout_.comm.is_root()) {
      sum += hash_of({kTimeTag, progress.steps}, progress.time);
      for (Index i = 0; i < integrals.through_lines.size(); ++i)
        sum += hash_of({kIntegralsTag, i}, integrals.through_lines[i]);
    }
    for_each_run(integrals, [&](const io::Slab& slab, Range rows) {
      for (Index f = 0; f < slab.blocks; ++f) {
        for (Index i = 0; i < rows.size(); ++i)
          sum += hash_of({kIntegralsTag, slab.offset[0] + f * slab.spacing + i},
                         integrals.transforms(rows.begin + i, f));
      }
    });
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, layout_.comm.raw());
    return std::bit_cast<Index>(sum);
  }

 private:
  const StateLayout& layout_;
  std::uint64_t sum_ = 0;
};

}  // namespace

void write_checkpoint(io::File& file, const StateLayout& layout, const Progress& progress,
                      std::span<const Complex> state) {
  const Rectangle& whole = layout.whole;
  file.write("time", std::vector{progress.time}, "a/c");
  file.set_integer("/", "steps", progress.steps);
  write_integrals(file, progress.integrals);
  file.declare<Complex>("state", {2, whole.rows.size(), whole.columns.size(), layout.per_cell},
                        "1 and c/a");
  Checksum written(layout);
  Checksum found(layout);
  for (const Index half : {0, 1}) {
    std::vector<Complex> values = by_cell(layout.half(state, half), layout.mine);
    written.add(half, values);
    file.write_slab("state", state_slab(layout, half), values.data());
    std::ranges::fill(values, 0);
    file.read_slab("state", state_slab(layout, half), values.data());
    found.add(half, values);
  }
  const Index checksum = written.total(progress);
  if (found.total(progress) != checksum)
    throw Error("cannot write a checkpoint: the disk may be full");
  file.set_integer("/", "checksum", checksum);
}

std::optional<Progress> read_checkpoint(const std::filesystem::path& path,
                                        const StateLayout& layout, const Integrals& shape,
                                        std::span<Complex> state) {
  // Each rank reads on its own. In a collective read, one rank that met damage could stall the
  // rest.
  const Rectangle& tile = layout.mine;
  Progress progress{0, 0, shape};
  Checksum found(layout);
  Index expected = 0;
  const auto read = [&](const io::File& file) {
    progress.time = file.read<double>("time").at(0);
    progress.steps = file.integer("/", "steps");
    read_integrals(file, progress.integrals);
    expected = file.integer("/", "checksum");
    std::vector<Complex> values(layout.half_size());
    for (const Index half : {0, 1}) {
      file.read_slab("state", state_slab(layout, half), values.data());
      found.add(half, values);
      const View to = layout.half(state, half);
      for_each_site(tile, layout.per_cell, [&](Site site) {
        const Cell local = site.cell - to.corner;
        to(site.cell, site.orbital) =
            values[(local.n * tile.columns.size() + local.m) * layout.per_cell + site.orbital];
      });
    }
  };
  bool readable = false;
  layout.comm.agree([&] { readable = io::try_reading(path, read); });
  const bool intact = found.total(progress) == expected && readable;
  return layout.comm.max(intact ? 0 : 1) == 0 ? std::optional(progress) : std::nullopt;
}

}  // namespace gyrowave::evolve

#include "gyrowave/evolve/checkpoint.hpp"

#include <bit>
#include "gyrowave/core/error.hpp"
#include "gyrowave/core/random.hpp"
#include "gyrowave/evolve/snapshot.hpp"
#include "gyrowave/io/format.hpp"

namespace gyrowave::evolve {

namespace {

std::uint64_t mark_of(std::array<Index, 4> place, Complex value) {
  return hashed({place[0], place[1], place[2], place[3], std::bit_cast<std::int64_t>(value.real()),
                 std::bit_cast<std::int64_t>(value.imag())});
}

/// A sum over the sites, so that it does not depend on how they are shared out.
class Checksum {
 public:
  explicit Checksum(const Domain& domain) : domain_(domain) {}

  void add(Index half, const std::vector<Complex>& values) {
    const auto [columns, rows] = domain_.tile();
    auto value = values.begin();
    for (Index n = rows.begin; n < rows.end; ++n) {
      for (Index m = columns.begin; m < columns.end; ++m) {
        for (Index p = 0; p < domain_.orbitals(); ++p) sum_ += mark_of({half, n, m, p}, *value++);
      }
    }
  }

  /// Collective.
  Index total(const Progress& progress) const {
    std::uint64_t sum = sum_;
    if (domain_.comm().is_root()) {
      sum += mark_of({2, progress.steps}, progress.time);
      for (Index i = 0; i < progress.integrals.size(); ++i)
        sum += mark_of({3, i}, progress.integrals[i]);
    }
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, domain_.comm().raw());
    return std::bit_cast<Index>(sum);
  }

 private:
  const Domain& domain_;
  std::uint64_t sum_ = 0;
};

}  // namespace

void write_checkpoint(io::File& file, const Domain& domain, const Progress& progress,
                      std::span<const Complex> state) {
  const Rectangle& whole = domain.tiling().whole();
  file.write("time", std::vector{progress.time}, "a/c");
  file.set_integer("/", "steps", progress.steps);
  file.write("integrals", {progress.integrals.size()}, progress.integrals.data(), "various");
  file.declare<Complex>("state", {2, whole.rows.size(), whole.columns.size(), domain.orbitals()},
                        "1 and c/a");
  Checksum written(domain);
  Checksum found(domain);
  for (const Index half : {0, 1}) {
    std::vector<Complex> values = by_cell(domain.half(state, half), domain.tile());
    written.add(half, values);
    file.write_slab("state", tile_slab(domain, whole, half), values.data());
    std::ranges::fill(values, 0);
    file.read_slab("state", tile_slab(domain, whole, half), values.data());
    found.add(half, values);
  }
  const Index checksum = written.total(progress);
  if (found.total(progress) != checksum)
    throw Error("cannot write a checkpoint: the disk may be full");
  file.set_integer("/", "checksum", checksum);
}

std::optional<Progress> read_checkpoint(const std::filesystem::path& path, const Domain& domain,
                                        std::span<Complex> state) {
  // Each rank reads by itself, so that damage which one of them meets cannot stall the others.
  const Rectangle& tile = domain.tile();
  Progress progress;
  Checksum found(domain);
  Index expected = 0;
  const auto read = [&](const io::File& file) {
    const std::vector<Complex> integrals = file.read<Complex>("integrals");
    progress = {file.read<double>("time").at(0), file.integer("/", "steps"),
                Eigen::Map<const Vector>(integrals.data(), std::ssize(integrals))};
    expected = file.integer("/", "checksum");
    std::vector<Complex> values(domain.local_size());
    for (const Index half : {0, 1}) {
      file.read_slab("state", tile_slab(domain, domain.tiling().whole(), half), values.data());
      found.add(half, values);
      const View to = domain.half(state, half);
      for_each_site(tile, domain.orbitals(), [&](Site site) {
        const Cell local = site.cell - to.corner;
        to(site.cell, site.orbital) =
            values[(local.n * tile.columns.size() + local.m) * domain.orbitals() + site.orbital];
      });
    }
  };
  bool readable = false;
  domain.comm().agree([&] { readable = io::try_reading(path, read); });
  const bool intact = found.total(progress) == expected && readable;
  return domain.comm().max(intact ? 0 : 1) == 0 ? std::optional(progress) : std::nullopt;
}

}  // namespace gyrowave::evolve

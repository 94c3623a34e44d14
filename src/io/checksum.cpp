#include "gyrowave/io/checksum.hpp"

#include <bit>
#include <cstring>

#include "gyrowave/core/random.hpp"
#include "gyrowave/io/format.hpp"

namespace gyrowave::io {
namespace {

constexpr const char* kChecksum = "checksum";
constexpr const char* kContentsChecksum = "contents_checksum";

/// The part of a dataset's checksum that comes from `count` consecutive 64-bit words, the first of
/// which has the index `first` in the dataset.
std::uint64_t sum_of_words(const char* bytes, Index first, Index count) {
  constexpr std::uint64_t kGamma = 0x9e3779b97f4a7c15ULL;  // γ; `hashed` adds one more γ
  std::uint64_t sum = 0;
  std::uint64_t place = static_cast<std::uint64_t>(first) * kGamma;
  for (Index i = 0; i < count; ++i, place += kGamma) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes + 8 * i, 8);
    sum += hashed({std::bit_cast<std::int64_t>(word + place)});
  }
  return sum;
}

/// The coverage of the elements [begin, end). It is a difference of hashes, so the values of
/// adjoining ranges add up to that of their union.
std::uint64_t coverage_of(Index begin, Index end) { return hashed({end}) - hashed({begin}); }

/// read_checksum for elements of the type T. The dataset is cut into pieces, which are assigned to
/// the parts in turn.
template <class T>
std::uint64_t read_share(const File& file, const std::string& name, Index part, Index parts) {
  constexpr Index kMostElements = Index{1} << 18;  // in a piece; 4 MiB of complex numbers
  const Shape shape = file.shape(name);
  if (File::element_count(shape) == 0) return 0;
  // A piece is contiguous. It has a single index on each axis before `axis`, up to `length` indices
  // on `axis`, and the whole of each later axis.
  std::size_t axis = shape.size() - 1;
  Index inner = 1;
  while (axis > 0 && inner * shape[axis] <= kMostElements) inner *= shape[axis--];
  const Index length = kMostElements / inner;
  const Index along = (shape[axis] + length - 1) / length;
  const Index pieces = File::element_count(shape) / (inner * shape[axis]) * along;

  Tally tally;
  std::vector<T> values;
  // Every rank makes the same number of calls, since they may be collective.
  for (Index piece = part; piece - part < pieces; piece += parts) {
    Slab slab{Shape(shape.size()), shape};
    slab.offset[axis] = piece % along * length;
    slab.count[axis] = piece < pieces ? std::min(length, shape[axis] - slab.offset[axis]) : 0;
    Index outer = piece / along;
    for (std::size_t a = axis; a-- > 0; outer /= shape[a]) {
      slab.offset[a] = outer % shape[a];
      slab.count[a] = 1;
    }
    values.assign(File::element_count(slab.count), T());  // HDF5 skips what was never written
    file.read_slab(name, slab, values.data());
    add_slab(tally, shape, scalar_of<T>(), slab, values.data());
  }
  return tally.checksum;
}

/// The checksum of the datasets' names and checksums, and of the file's settings and summary.
std::uint64_t contents_checksum(const File& file,
                                const std::map<std::string, std::uint64_t>& checksums) {
  const auto of_text = [](const std::string& text) {
    return std::stoull(fingerprint(text), nullptr, 16);
  };
  std::uint64_t sum = 0;
  for (const auto& [name, checksum] : checksums)
    sum += of_text(name.substr(name.find_first_not_of('/')) + " " + std::to_string(checksum));
  for (const char* name : {"settings", "summary"}) {
    if (file.has_attribute("/", name)) sum += of_text(file.text("/", name));
  }
  return sum;
}

/// Collective: what is wrong with the file; empty if it is intact. Each rank opens the file
/// separately, so that a rank that fails on damaged data does not leave the others waiting.
std::string damage_of(const parallel::Communicator& comm, const std::filesystem::path& path) {
  std::map<std::string, std::uint64_t> stored;
  std::vector<std::uint64_t> found;
  bool contents_agree = true;
  const auto read = [&](const File& file) {
    if (!has_checksums(file)) return;
    for (const std::string& name : file.datasets()) {
      if (file.has_attribute(name, kChecksum))
        stored[name] = std::bit_cast<std::uint64_t>(file.integer(name, kChecksum));
    }
    contents_agree = contents_checksum(file, stored) ==
                     std::bit_cast<std::uint64_t>(file.integer("/", kContentsChecksum));
    found.reserve(stored.size());
    for (const auto& [name, checksum] : stored)
      found.push_back(read_checksum(file, name, comm.rank(), comm.size()));
  };
  bool readable = false;
  comm.agree([&] { readable = try_reading(path, read); });
  if (comm.max(readable ? 0 : 1) > 0) return "it cannot be read";
  if (comm.max(contents_agree ? 0 : 1) > 0)
    return "its settings, its summary or its list of arrays do not match their checksum";
  add_over_ranks(comm, found);
  auto sum = found.begin();
  for (const auto& [name, checksum] : stored) {
    if (*sum++ != checksum) return "its array " + name + " does not match its checksum";
  }
  return "";
}

}  // namespace

void add_slab(Tally& tally, const Shape& shape, Scalar scalar, const Slab& slab, const void* data) {
  const Index elements = File::element_count(slab.count);
  if (elements == 0 || File::element_count(shape) == 0) return;
  // The slab is summed in pieces of `run` elements that are contiguous in the dataset. Each covers
  // the slab's range on `axis`, and the whole of every later axis.
  std::size_t axis = shape.size() - 1;
  Index run = slab.count[axis];
  while (axis > 0 && slab.count[axis] == shape[axis]) run *= slab.count[--axis];
  const Index words = scalar == Scalar::kComplex ? 2 : 1;
  const char* bytes = static_cast<const char*>(data);
  for (Index block = 0; block < slab.blocks; ++block) {
    for (Index done = 0; done < elements; done += run, bytes += 8 * words * run) {
      Index first = 0;
      Index stride = 1;
      Index rest = done;
      for (std::size_t a = shape.size(); a-- > 0; stride *= shape[a], rest /= slab.count[a])
        first +=
            stride * (slab.offset[a] + rest % slab.count[a] + (a == 0 ? block * slab.spacing : 0));
      tally.checksum += sum_of_words(bytes, words * first, words * run);
      tally.coverage += coverage_of(first, first + run);
    }
  }
}

std::uint64_t full_coverage(const Shape& shape) {
  return coverage_of(0, File::element_count(shape));
}

void add_over_ranks(const parallel::Communicator& comm, std::span<std::uint64_t> sums) {
  MPI_Allreduce(MPI_IN_PLACE, sums.data(), parallel::mpi_count(sums.size()), MPI_UINT64_T, MPI_SUM,
                comm.raw());
}

std::uint64_t read_checksum(const File& file, const std::string& name, Index part, Index parts) {
  const Scalar scalar = file.scalar(name);
  if (scalar == Scalar::kComplex) return read_share<Complex>(file, name, part, parts);
  return scalar == Scalar::kReal ? read_share<double>(file, name, part, parts)
                                 : read_share<Index>(file, name, part, parts);
}

void store_checksums(File& file, const std::map<std::string, std::uint64_t>& checksums) {
  for (const auto& [name, checksum] : checksums)
    file.set_integer(name, kChecksum, std::bit_cast<Index>(checksum));
  file.set_integer("/", kContentsChecksum,
                   std::bit_cast<Index>(contents_checksum(file, checksums)));
}

bool has_checksums(const File& file) { return file.has_attribute("/", kContentsChecksum); }

std::vector<std::string> find_damage(const parallel::Communicator& comm,
                                     const std::vector<std::filesystem::path>& paths) {
  // One rank verifies a file up to this size in a fraction of a second, so such files are divided
  // among the ranks. A larger file is verified by all ranks together.
  constexpr std::uintmax_t kSmallBytes = 64 << 20;
  const auto small = comm.map(std::ssize(paths), [&](Index i) -> std::pair<bool, std::string> {
    std::error_code absent;
    if (std::filesystem::file_size(paths[i], absent) > kSmallBytes && !absent) return {false, ""};
    return {true, damage_of(parallel::Communicator::self(), paths[i])};
  });
  std::vector<std::string> damage;
  damage.reserve(paths.size());
  for (std::size_t i = 0; i < paths.size(); ++i)
    damage.push_back(small[i].first ? small[i].second : damage_of(comm, paths[i]));
  return damage;
}

}  // namespace gyrowave::io

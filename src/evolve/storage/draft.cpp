#include "gyrowave/evolve/storage/draft.hpp"

#include <bit>
#include <fstream>

#include "gyrowave/core/error.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/io/files.hpp"

namespace gyrowave::evolve {

namespace {

constexpr const char* kMovedKind = "moved";
constexpr const char* kDraftKind = "draft";

Index array_bytes(const io::Shape& shape) {
  return io::File::element_count(shape) * static_cast<Index>(sizeof(Complex));
}

Index checksum_in(const io::File& file, const std::string& name) {
  if (file.has_attribute(name, "checksum")) return file.integer(name, "checksum");
  std::uint64_t sum = io::read_checksum(file, name, file.comm().rank(), file.comm().size());
  io::add_over_ranks(file.comm(), std::span(&sum, 1));
  return std::bit_cast<Index>(sum);
}

/// This rank's rows of one array of a snapshot, read from a draft without HDF5.
struct RecoveredArray {
  std::string name;
  io::Shape shape;
  Index offset = 0;
  io::Slab slab = {};
  std::vector<Complex> values = {};

  /// Collective: reads the rows, and returns the checksum of the whole array.
  Index read(const parallel::Communicator& comm, const std::filesystem::path& draft) {
    const Range rows = parallel::share(shape[1], comm.rank(), comm.size());
    slab = {io::Shape(shape.size()), shape};
    slab.offset[1] = rows.begin;
    slab.count[1] = rows.size();
    values.resize(io::File::element_count(slab.count));
    comm.agree([&] {
      std::ifstream stream(draft, std::ios::binary);
      stream.seekg(offset + array_bytes(shape) / shape[1] * rows.begin);
      stream.read(reinterpret_cast<char*>(values.data()), array_bytes(slab.count));
      if (!stream.is_open() || stream.bad()) throw Error("cannot read " + draft.string());
    });
    io::Tally tally;
    io::add_slab(tally, shape, io::Scalar::kComplex, slab, values.data());
    io::add_over_ranks(comm, std::span(&tally.checksum, 1));
    return std::bit_cast<Index>(tally.checksum);
  }
};

/// Collective: recovers the snapshot with this index in a record. The result lists its arrays, and
/// is empty if one is damaged.
std::vector<RecoveredArray> recover_one(const io::File& record, std::size_t index,
                                        const Snapshot& totals, const std::filesystem::path& draft,
                                        const SnapshotSink& save) {
  std::vector<RecoveredArray> arrays;
  for (const std::string name : {"amplitude", "field"}) {
    if (!record.has(name)) continue;
    arrays.push_back({name, record.read<Index>(name + "/shape"),
                      record.read<Index>(name + "/offset").at(index)});
    if (arrays.back().read(record.comm(), draft) !=
        record.read<Index>(name + "/checksum").at(index))
      return {};
  }
  const Index samples = record.integer("/", "field_samples");
  save(totals.time, [&](io::File& file) {
    for (const RecoveredArray& array : arrays) {
      file.declare<Complex>(array.name, array.shape, array.name == "field" ? "1/a" : "1");
      file.write_slab(array.name, array.slab, array.values.data());
    }
    if (samples > 0) file.set_integer("field", "samples", samples);
    write_totals(file, {totals});
    return totals;
  });
  return arrays;
}

}  // namespace

std::filesystem::path kept_draft(const io::Journal& journal) {
  return journal.folder() / (std::string(kDraftKind) + "-" + journal.run() + ".data");
}

double batch_bytes(double snapshot_bytes) {
  // Each batch waits for the disk a few times, so there are few batches, and no tiny ones.
  constexpr double kMostBatches = 32;
  constexpr double kLeastBytes = 1 << 20;
  return std::max(snapshot_bytes / kMostBatches, kLeastBytes);
}

SnapshotMover::SnapshotMover(io::Journal journal, io::File& draft, const SnapshotGrid& grid,
                             Index count)
    : journal_(std::move(journal)), draft_(draft), field_samples_(grid.field_samples) {
  const auto [columns, rows] = grid.cells;
  Index bytes = 0;  // of one snapshot
  const auto declare = [&](const std::string& name, io::Shape shape, const std::string& units) {
    const Index offset = draft.declare_sparse(name, io::Scalar::kComplex, shape, units);
    shape[0] = 1;
    bytes += array_bytes(shape);
    arrays_.push_back({name, std::move(shape), offset});
  };
  declare("amplitude", {count, rows.size(), columns.size(), std::ssize(grid.centres)}, "1");
  if (field_samples_ > 0) {
    declare("field", {count, rows.size() * field_samples_, columns.size() * field_samples_}, "1/a");
    draft.set_integer("field", "samples", field_samples_);
  }
  batch_size_ = static_cast<Index>(std::ceil(batch_bytes(static_cast<double>(count * bytes)) /
                                             static_cast<double>(std::max<Index>(bytes, 1))));
  journal_.comm().on_root([&] {
    std::error_code failure;
    std::filesystem::create_hard_link(draft.path(), kept_draft(journal_), failure);
    linked_ = !failure;
  });
  journal_.comm().broadcast(linked_);
}

void SnapshotMover::make_room(Index index) const {
  journal_.comm().on_root([&] {
    for (const Array& array : arrays_) {
      const Index bytes = array_bytes(array.shape);
      if (!io::reserve_range(draft_.path(), array.offset + index * bytes, bytes))
        throw Error("cannot make room for a snapshot in " + draft_.path().string() +
                    ": the disk may be full");
    }
  });
}

void SnapshotMover::copied(Index index, const Snapshot& totals, const io::File& from) {
  if (!linked_) return;
  for (Array& array : arrays_) {
    array.offsets.push_back(array.offset + index * array_bytes(array.shape));
    array.checksums.push_back(checksum_in(from, array.name));
  }
  totals_.push_back(totals);
  paths_.push_back(from.path());
}

void SnapshotMover::release(bool all) {
  if (std::ssize(paths_) < (all ? 1 : batch_size_)) return;
  draft_.flush();
  // Adding a file also flushes the folder, and with it the draft's second name.
  journal_.add(kMovedKind, [&](io::File& record) {
    write_totals(record, totals_);
    record.set_integer("/", "field_samples", field_samples_);
    for (Array& array : arrays_) {
      record.write(array.name + "/shape", array.shape, "1");
      record.write(array.name + "/offset", std::exchange(array.offsets, {}), "bytes");
      record.write(array.name + "/checksum", std::exchange(array.checksums, {}), "1");
    }
  });
  journal_.comm().on_root([&] {
    for (const std::filesystem::path& path : paths_) std::filesystem::remove(path);
  });
  paths_.clear();
  totals_.clear();
}

void recover_snapshots(const io::Journal& journal, const std::function<bool(double)>& missing,
                       const SnapshotSink& save) {
  const parallel::Communicator& comm = journal.comm();
  const std::filesystem::path draft = kept_draft(journal);
  bool exists = false;
  bool disposable = false;  // known to the root alone
  comm.on_root([&] {
    std::error_code absent;
    exists = std::filesystem::exists(draft, absent);
    if (!exists) return;
    const std::filesystem::path first_name =
        io::draft_of(journal.folder().parent_path() / "evolve.h5");
    if (std::filesystem::equivalent(draft, first_name, absent)) std::filesystem::remove(first_name);
    // A draft that still has another name has become a finished result, and must not be changed.
    disposable = std::filesystem::hard_link_count(draft) == 1;
  });
  comm.broadcast(exists);
  const std::vector<std::filesystem::path> paths = journal.files(kMovedKind);
  const std::vector<std::string> damage = io::find_damage(comm, paths);
  for (std::size_t number = 0; number < paths.size(); ++number) {
    const std::filesystem::path& path = paths[number];
    if (exists && damage[number].empty()) {
      const io::File record = io::File::open(comm, path);
      const std::vector<Snapshot> totals = read_totals(record);
      for (std::size_t i = 0; i < totals.size(); ++i) {
        if (!missing(totals[i].time)) continue;
        for (const RecoveredArray& array : recover_one(record, i, totals[i], draft, save)) {
          if (disposable) io::release_range(draft, array.offset, array_bytes(array.shape));
        }
      }
    }
    journal.remove_file(path);
  }
  if (exists) journal.remove_file(draft);
}

void forget_drafts(const io::Journal& journal) {
  for (const char* kind : {kMovedKind, kDraftKind}) journal.remove(kind);
}

}  // namespace gyrowave::evolve

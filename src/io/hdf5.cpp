#include "gyrowave/io/hdf5.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <numeric>

#include "gyrowave/core/error.hpp"
#include "gyrowave/io/checksum.hpp"
#include "gyrowave/io/files.hpp"
#include "gyrowave/io/hints.hpp"
#include "hdf5_objects.hpp"

namespace gyrowave::io {
namespace {

/// HDF5's clean-up crashes if a file could not be closed, as happens on a full disk, so it must
/// never run. H5dont_atexit keeps it from running at exit. It would also run in MPI_Finalize if
/// HDF5 were initialised after MPI, so this initialises HDF5 before main.
[[maybe_unused]] const bool kStarted = H5dont_atexit() >= 0 && H5open() >= 0;

Id type_of(Scalar scalar) {
  if (scalar != Scalar::kComplex) {
    return {H5Tcopy(scalar == Scalar::kReal ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64), "a type"};
  }
  Id type(H5Tcreate(H5T_COMPOUND, sizeof(Complex)), "a type");
  H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
  H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
  return type;
}

Id open_attribute(hid_t file, const std::string& object, const std::string& name) {
  return {H5Aopen_by_name(file, object.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name};
}

}  // namespace

File::File(const parallel::Communicator& comm, std::filesystem::path path, bool writing)
    : comm_(comm), path_(std::move(path)), writing_(writing) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Id access = serial_access();
  if (comm_.size() > 1) {
    H5Pset_fapl_mpio(access, comm_.raw(), MpiIoHints(comm_).raw());
    // One rank reads the metadata and broadcasts it. Otherwise every rank, of perhaps thousands,
    // would ask the file system for each block.
    H5Pset_all_coll_metadata_ops(access, true);
    H5Pset_coll_metadata_write(access, true);
  }
  id_ = writing ? H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                : H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
  require_everywhere(id_ >= 0, writing ? "create" : "open");
}

File File::create(const parallel::Communicator& comm, const std::filesystem::path& path) {
  return {comm, path, true};
}

File File::open(const parallel::Communicator& comm, const std::filesystem::path& path) {
  return {comm, path, false};
}

File::File(File&& other) noexcept
    : comm_(other.comm_),
      path_(std::move(other.path_)),
      writing_(other.writing_),
      id_(std::exchange(other.id_, -1)),
      tallies_(std::move(other.tallies_)) {}

File::~File() {
  if (id_ >= 0 && (comm_.size() == 1 || !unwinding_alone())) H5Fclose(id_);
}

void File::write_checksums() {
  std::vector<std::uint64_t> sums;
  sums.reserve(2 * tallies_.size());
  for (const auto& [name, tally] : tallies_)
    sums.insert(sums.end(), {tally.checksum, tally.coverage});
  add_over_ranks(comm_, sums);
  std::map<std::string, std::uint64_t> checksums;
  for (const auto& [name, tally] : tallies_) {
    const std::size_t at = 2 * checksums.size();
    // If some element was written twice or never, the running sum is not the checksum of what the
    // file holds, so the dataset is read back.
    if (sums[at + 1] != full_coverage(shape(name))) {
      sums[at] = read_checksum(*this, name, comm_.rank(), comm_.size());
      add_over_ranks(comm_, std::span(&sums[at], 1));
    }
    checksums[name] = sums[at];
  }
  store_checksums(*this, checksums);
}

void File::close() {
  if (writing_) write_checksums();
  require_everywhere(H5Fclose(std::exchange(id_, -1)) >= 0, "finish");
  if (writing_) comm_.agree([&] { flush_to_disk(path_); });
}

void File::flush() {
  require_everywhere(H5Fflush(id_, H5F_SCOPE_LOCAL) >= 0, "flush");
  comm_.agree([&] { flush_to_disk(path_); });
}

// Throws Error on all ranks unless the action succeeded on all of them.
void File::require_everywhere(bool succeeded, const std::string& action) const {
  if (comm_.max(succeeded ? 0 : 1) == 0) return;
  throw Error(fmt::format("cannot {} {}: {}", action, path_.string(),
                          writing_ ? "the disk may be full" : "it is missing or damaged"));
}

bool File::has(const std::string& name) const {
  return H5Lexists(id_, name.c_str(), H5P_DEFAULT) > 0;
}

Shape File::shape(const std::string& name) const {
  const Id dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT), name);
  const Id space(H5Dget_space(dataset), name);
  std::vector<hsize_t> sizes(H5Sget_simple_extent_ndims(space));
  H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
  return {sizes.begin(), sizes.end()};
}

Scalar File::scalar(const std::string& name) const {
  const Id dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT), name);
  const H5T_class_t kind = H5Tget_class(Id(H5Dget_type(dataset), name));
  if (kind == H5T_COMPOUND) return Scalar::kComplex;
  return kind == H5T_FLOAT ? Scalar::kReal : Scalar::kInteger;
}

std::vector<std::string> File::datasets() const {
  std::vector<std::string> names;
  const auto note = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  check_status(H5Lvisit(id_, H5_INDEX_NAME, H5_ITER_INC, note, &names), "the list of datasets");
  std::erase_if(names, [&](const std::string& name) {
    const Id object(H5Oopen(id_, name.c_str(), H5P_DEFAULT), name);
    const bool is_added_scale =
        H5Aexists(object, "CLASS") > 0 && H5Aexists(object, "checksum") == 0;
    return H5Iget_type(object) != H5I_DATASET || is_added_scale;
  });
  return names;
}

bool File::has_attribute(const std::string& object, const std::string& name) const {
  const htri_t found = H5Aexists_by_name(id_, object.c_str(), name.c_str(), H5P_DEFAULT);
  check_status(found, name);
  return found > 0;
}

void File::set_text(const std::string& object, const std::string& name, const std::string& text) {
  write_text_attribute(id_, object, name, text, H5T_CSET_UTF8);
}

void File::set_integer(const std::string& object, const std::string& name, Index value) {
  write_attribute(id_, object, name, H5T_NATIVE_INT64, &value);
}

std::string File::text(const std::string& object, const std::string& name) const {
  const Id attribute = open_attribute(id_, object, name);
  const Id type(H5Aget_type(attribute), name);
  if (H5Tis_variable_str(type) != 0) throw std::runtime_error(name + " is not gyrowave's text");
  std::string value(H5Tget_size(type), '\0');
  check_status(H5Aread(attribute, type, value.data()), name);
  return value.substr(0, value.find('\0'));
}

Index File::integer(const std::string& object, const std::string& name) const {
  Index value = 0;
  check_status(H5Aread(open_attribute(id_, object, name), H5T_NATIVE_INT64, &value), name);
  return value;
}

Index File::declare_sparse(const std::string& name, Scalar scalar, const Shape& shape,
                           const std::string& units) {
  const Id links(H5Pcreate(H5P_LINK_CREATE), name);
  H5Pset_create_intermediate_group(links, 1);
  const Id layout(H5Pcreate(H5P_DATASET_CREATE), name);
  H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER);
  H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
  const Id dataset(
      H5Dcreate2(id_, name.c_str(), type_of(scalar), space_of(shape), links, layout, H5P_DEFAULT),
      name);
  set_text(name, "units", units);
  tallies_[name] = {};
  return static_cast<Index>(H5Dget_offset(dataset));
}

void File::declare(const std::string& name, Scalar scalar, const Shape& shape,
                   const std::string& units) {
  hsize_t first = 0;
  H5Fget_filesize(id_, &first);
  declare_sparse(name, scalar, shape, units);
  // Some MPI-IO libraries report success for a write that the disk had no room for, so the space is
  // reserved beforehand. A margin covers the attributes written since the last dataset; reserving
  // from the file's start would fill in the sparse datasets.
  constexpr hsize_t kMargin = 1 << 16;
  first -= std::min(first, kMargin);
  hsize_t bytes = 0;
  H5Fget_filesize(id_, &bytes);
  require_everywhere(
      comm_.size() == 1 || !comm_.is_root() || reserve_range(path_, first, bytes - first),
      "make room for " + name + " in");
}

void File::write_block(const std::string& name, Scalar scalar, const Slab& slab, const void* data) {
  transfer(name, scalar, slab, data, nullptr, true);
  Tally& tally = tallies_[name];
  // HDF5 converts data whose type differs from the dataset's, which changes the bytes. Such a slab
  // is left out of the tally, so write_checksums reads the dataset back.
  if (scalar == this->scalar(name)) add_slab(tally, shape(name), scalar, slab, data);
}

void File::read_block(const std::string& name, Scalar scalar, const Slab& slab, void* data) const {
  transfer(name, scalar, slab, nullptr, data, false);
}

void File::transfer(const std::string& name, Scalar scalar, const Slab& slab, const void* from,
                    void* to, bool writing) const {
  if (element_count(shape(name)) == 0) return;
  const Id dataset(H5Dopen2(id_, name.c_str(), H5P_DEFAULT), name);
  const Id in_file(H5Dget_space(dataset), name);
  Shape whole = slab.count;
  whole[0] *= slab.blocks;
  const Id in_memory = space_of(whole);
  Complex nothing;  // HDF5 wants a buffer even for an empty selection
  if (element_count(whole) == 0) {
    H5Sselect_none(in_file);
    H5Sselect_none(in_memory);
    from = to = &nothing;
  } else {
    std::vector<hsize_t> blocks(whole.size(), 1);
    std::vector<hsize_t> spacing = blocks;
    blocks[0] = slab.blocks;
    spacing[0] = slab.spacing;
    check_status(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, to_sizes(slab.offset).data(),
                                     spacing.data(), blocks.data(), to_sizes(slab.count).data()),
                 name);
  }
  const Id mode(H5Pcreate(H5P_DATASET_XFER), name);
  if (comm_.size() > 1) H5Pset_dxpl_mpio(mode, H5FD_MPIO_COLLECTIVE);
  const Id type = type_of(scalar);
  const herr_t status = writing ? H5Dwrite(dataset, type, in_memory, in_file, mode, from)
                                : H5Dread(dataset, type, in_memory, in_file, mode, to);
  require_everywhere(status >= 0, (writing ? "write " + name + " to" : "read " + name + " from"));
}

void File::write(const std::string& name, const std::vector<Vec2>& points,
                 const std::string& units) {
  write(name, {std::ssize(points), 2}, points.empty() ? nullptr : points.front().data(), units);
}

std::vector<Vec2> File::read_points(const std::string& name) const {
  const std::vector<double> flat = read<double>(name);
  std::vector<Vec2> points;
  for (std::size_t i = 0; i + 1 < flat.size(); i += 2) points.emplace_back(flat[i], flat[i + 1]);
  return points;
}

Index File::element_count(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies());
}

std::string hdf5_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace gyrowave::io

// HDF5 files, serial or parallel. Arrays are row-major; complex numbers are the {r, i} compound.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <utility>

#include "gyrowave/core/types.hpp"
#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::io {

/// The length of an array along each axis.
using Shape = std::vector<Index>;

/// An HDF5 hyperslab: the rectangular block of a dataset that starts at `offset` and has the shape
/// `count`. It may be repeated `blocks` times along the first axis, every `spacing` indices.
struct Slab {
  Shape offset;
  Shape count;
  Index blocks = 1;
  Index spacing = 1;
};

/// The type of a dataset's elements: double, Complex or Index.
enum class Scalar { kReal, kComplex, kInteger };

/// Running sums, modulo 2⁶⁴, over the slabs of a dataset that one rank has written. Added over the
/// ranks, they give the values for the whole dataset; see io/checksum.hpp.
struct Tally {
  std::uint64_t checksum = 0;
  /// A hash of the slabs' positions alone. It shows whether every element was written exactly once.
  std::uint64_t coverage = 0;
};

template <class T>
constexpr Scalar scalar_of() {
  static_assert(std::is_same_v<T, double> || std::is_same_v<T, Complex> ||
                std::is_same_v<T, Index>);
  if (std::is_same_v<T, double>) return Scalar::kReal;
  return std::is_same_v<T, Complex> ? Scalar::kComplex : Scalar::kInteger;
}

/// An open file. Every method is collective over the communicator it was opened with, and a
/// failure to read or write data on one rank is an Error on all.
class File {
 public:
  static File create(const parallel::Communicator& comm, const std::filesystem::path& path);
  static File open(const parallel::Communicator& comm, const std::filesystem::path& path);
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  /// Closes the file. A new file first gets its checksums (io/checksum.hpp), and is then flushed to
  /// the disk.
  void close();

  /// Waits until all that has been written so far is on the disk.
  void flush();

  const parallel::Communicator& comm() const { return comm_; }
  const std::filesystem::path& path() const { return path_; }
  bool has(const std::string& name) const;
  Shape shape(const std::string& name) const;
  Scalar scalar(const std::string& name) const;
  /// The paths of all the datasets, in alphabetical order.
  std::vector<std::string> datasets() const;

  /// Attributes of the group or dataset `object`; "/" is the file.
  void set_text(const std::string& object, const std::string& name, const std::string& text);
  void set_integer(const std::string& object, const std::string& name, Index value);
  bool has_attribute(const std::string& object, const std::string& name) const;
  std::string text(const std::string& object, const std::string& name) const;
  Index integer(const std::string& object, const std::string& name) const;

  /// Makes a dataset, and the groups above it, to be filled by write_slab.
  template <class T>
  void declare(const std::string& name, const Shape& shape, const std::string& units) {
    declare(name, scalar_of<T>(), shape, units);
  }
  /// As `declare`, but the dataset takes disk space only as it is written. It is contiguous, and
  /// the result is its offset in the file, in bytes.
  Index declare_sparse(const std::string& name, Scalar scalar, const Shape& shape,
                       const std::string& units);
  /// Each rank writes its own block, which may be empty.
  template <class T>
  void write_slab(const std::string& name, const Slab& slab, const T* data) {
    write_block(name, scalar_of<T>(), slab, data);
  }
  template <class T>
  void read_slab(const std::string& name, const Slab& slab, T* data) const {
    read_block(name, scalar_of<T>(), slab, data);
  }

  /// Writes a whole dataset from the root's data.
  template <class T>
  void write(const std::string& name, const Shape& shape, const T* data, const std::string& units) {
    declare<T>(name, shape, units);
    const Shape zeros(shape.size());
    write_slab(name, {zeros, comm_.is_root() ? shape : zeros}, data);
  }
  template <class T>
  void write(const std::string& name, const std::vector<T>& data, const std::string& units) {
    write(name, {std::ssize(data)}, data.data(), units);
  }
  /// Writes points as an array [point, 2].
  void write(const std::string& name, const std::vector<Vec2>& points, const std::string& units);

  /// Every rank reads the whole dataset.
  template <class T>
  std::vector<T> read(const std::string& name) const {
    const Shape whole = shape(name);
    std::vector<T> data(element_count(whole));
    read_slab(name, {Shape(whole.size()), whole}, data.data());
    return data;
  }
  std::vector<Vec2> read_points(const std::string& name) const;

  static Index element_count(const Shape& shape);

 private:
  File(const parallel::Communicator& comm, std::filesystem::path path, bool writing);
  void declare(const std::string& name, Scalar scalar, const Shape& shape,
               const std::string& units);
  void write_block(const std::string& name, Scalar scalar, const Slab& slab, const void* data);
  void read_block(const std::string& name, Scalar scalar, const Slab& slab, void* data) const;
  void transfer(const std::string& name, Scalar scalar, const Slab& slab, const void* from,
                void* to, bool writing) const;
  void require_everywhere(bool succeeded, const std::string& action) const;
  void write_checksums();

  parallel::Communicator comm_;
  std::filesystem::path path_;
  bool writing_;
  std::int64_t id_ = -1;
  std::map<std::string, Tally> tallies_;  // of what this rank wrote to each dataset
};

/// The version of the library, such as "1.10.8".
std::string hdf5_version();

}  // namespace gyrowave::io

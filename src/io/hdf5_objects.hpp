// Helpers for the files that call the HDF5 library itself. The public headers do not expose it.
#pragma once

#include <hdf5.h>

#include "gyrowave/core/error.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// Owns an HDF5 identifier of any kind.
class Id {
 public:
  Id(hid_t id, const std::string& what) : id_(id) {
    if (id < 0) throw std::runtime_error("HDF5 cannot get at " + what);
  }
  Id(Id&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Id& operator=(Id&&) = delete;
  ~Id() {
    if (id_ >= 0 && !unwinding_alone()) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

inline void check_status(herr_t status, const std::string& what) {
  if (status < 0) throw std::runtime_error("HDF5 failed on " + what);
}

inline std::vector<hsize_t> to_sizes(const Shape& shape) { return {shape.begin(), shape.end()}; }

inline Id space_of(const Shape& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), to_sizes(shape).data(), nullptr),
          "a dataspace"};
}

inline void write_attribute(hid_t file, const std::string& object, const std::string& name,
                            hid_t type, const void* value) {
  const Id space(H5Screate(H5S_SCALAR), name);
  const Id owner(H5Oopen(file, object.c_str(), H5P_DEFAULT), object);
  const Id attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), name);
  check_status(H5Awrite(attribute, type, value), name);
}

inline void write_text_attribute(hid_t file, const std::string& object, const std::string& name,
                                 const std::string& text, H5T_cset_t encoding) {
  const Id type(H5Tcopy(H5T_C_S1), name);
  H5Tset_size(type, text.size() + 1);
  H5Tset_cset(type, encoding);
  write_attribute(file, object, name, type, text.c_str());
}

/// The properties with which one process opens or creates a file.
inline Id serial_access() {
  Id access(H5Pcreate(H5P_FILE_ACCESS), "a property list");
  // The 1.8 format checksums its metadata and holds attributes of any size.
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true);  // many cluster file systems have no locks
#endif
  return access;
}

}  // namespace gyrowave::io

// The format version that every file carries.
#pragma once

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// The version of the layout of every file that gyrowave writes; see docs/output.md.
inline constexpr Index kFormatVersion = 1;

/// Collective: `fill` writes a new file, which takes the place of `path` only when it is whole
/// and on the disk.
void write_whole(const parallel::Communicator& comm, const std::filesystem::path& path,
                 const std::function<void(File&)>& fill);

/// Not collective: calls `read` on the file, and tells whether that worked. It does not for a
/// missing or damaged file. Throws InputError for a later format, lest it be overwritten.
bool try_reading(const std::filesystem::path& path, const std::function<void(const File&)>& read);

}  // namespace gyrowave::io

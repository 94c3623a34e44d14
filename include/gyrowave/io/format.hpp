// The format version that every HDF5 file carries, and reading and writing that respect it.
#pragma once

#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::io {

/// The version of the layout of every file that gyrowave writes; see docs/output.md.
inline constexpr Index kFormatVersion = 1;

/// Collective: creates a file with the format version, and calls `fill` to write its contents. The
/// file replaces `path` only when it is complete and flushed to the disk.
void write_whole(const parallel::Communicator& comm, const std::filesystem::path& path,
                 const std::function<void(File&)>& fill);

/// Not collective: opens the file and calls `read` on it. Returns false if the file is missing or
/// damaged. A file in a later format throws InputError instead, so that the caller does not take it
/// for damaged and overwrite it.
bool try_reading(const std::filesystem::path& path, const std::function<void(const File&)>& read);

}  // namespace gyrowave::io

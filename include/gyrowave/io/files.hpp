// Writing files atomically: under a temporary name, which changes to the final one only when the
// file is complete. None of these calls is collective.
#pragma once

#include <filesystem>
#include <string>

namespace gyrowave::io {

/// The temporary name (the draft) under which `path` is written until it is complete.
std::filesystem::path draft_of(const std::filesystem::path& path);
/// Waits until what this node wrote to a file or folder is on the disk.
void flush_to_disk(const std::filesystem::path& path);
/// Claims the disk space for the first `bytes` of a file. False if there is not enough.
bool reserve_space(const std::filesystem::path& path, std::uintmax_t bytes);
/// The same for the `bytes` from the offset `first` on.
bool reserve_range(const std::filesystem::path& path, std::uintmax_t first, std::uintmax_t bytes);
/// Gives back the disk space of these bytes, which become zeros, if the file system can.
void release_range(const std::filesystem::path& path, std::uintmax_t first, std::uintmax_t bytes);
/// The free bytes on the file system that holds this folder, or will once the folder is made. It is
/// infinite if the file system does not report its size.
double free_space(const std::filesystem::path& folder);

/// Renames the finished draft to `path`, which replaces any earlier file atomically.
void publish(const std::filesystem::path& path);
/// Writes a text file atomically. Throws Error if it cannot.
void write_text(const std::filesystem::path& path, const std::string& text);

/// Makes the folder that the option -o names. Throws InputError if nothing can be written there.
void make_output_folder(const std::filesystem::path& path);

}  // namespace gyrowave::io

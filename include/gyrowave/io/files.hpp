// Files that appear whole or not at all. None of these calls is collective.
#pragma once

#include <filesystem>
#include <string>

namespace gyrowave::io {

/// The name under which `path` is written until it is complete.
std::filesystem::path draft_of(const std::filesystem::path& path);
/// Waits until what this node wrote to a file or folder is on the disk.
void flush_to_disk(const std::filesystem::path& path);
/// Claims the disk space for the first `bytes` of a file. False if there is not enough.
bool reserve_space(const std::filesystem::path& path, std::uintmax_t bytes);
/// The free bytes of the disk that holds this folder, or would hold it; infinite if it does not
/// tell.
double free_space(const std::filesystem::path& folder);

/// Puts the finished draft in the place of `path`, in one step.
void publish(const std::filesystem::path& path);
/// Writes text to the draft of `path`, and publishes it.
void write_text(const std::filesystem::path& path, const std::string& text);

/// Makes the folder that the option -o names. Throws InputError if nothing can be written there.
void make_output_folder(const std::filesystem::path& path);

}  // namespace gyrowave::io

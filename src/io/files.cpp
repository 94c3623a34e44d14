#include "gyrowave/io/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <limits>

#include <sys/resource.h>
#include "gyrowave/core/error.hpp"

namespace gyrowave::io {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int code) {
  throw Error("cannot write " + path.string() + ": " + std::strerror(code));
}

}  // namespace

std::filesystem::path draft_of(const std::filesystem::path& path) {
  return path.string() + ".partial";
}

void flush_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  if (descriptor < 0) fail_to_write(path, errno);
  // EINVAL comes from a file system that has nothing to flush.
  const int code = ::fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  ::close(descriptor);
  if (code != 0) fail_to_write(path, code);
}

void publish(const std::filesystem::path& path) {
  std::filesystem::rename(draft_of(path), path);
  flush_to_disk(std::filesystem::absolute(path).parent_path());
}

void write_text(const std::filesystem::path& path, const std::string& text) {
  std::ofstream stream(draft_of(path), std::ios::binary);
  stream << text;
  stream.close();
  if (!stream) {
    const int code = errno;
    std::error_code ignored;
    std::filesystem::remove(draft_of(path), ignored);
    fail_to_write(path, code);
  }
  flush_to_disk(draft_of(path));
  publish(path);
}

bool reserve_space(const std::filesystem::path& path, std::uintmax_t bytes) {
  return reserve_range(path, 0, bytes);
}

bool reserve_range(const std::filesystem::path& path, std::uintmax_t first, std::uintmax_t bytes) {
  const int descriptor = ::open(path.c_str(), O_WRONLY);
  if (descriptor < 0) return false;
  // Any other error means that the file system cannot reserve space, which is no reason to stop.
  const bool full = ::fallocate(descriptor, FALLOC_FL_KEEP_SIZE, static_cast<off_t>(first),
                                static_cast<off_t>(bytes)) != 0 &&
                    (errno == ENOSPC || errno == EDQUOT || errno == EFBIG);
  ::close(descriptor);
  rlimit limit{};
  return !full && (::getrlimit(RLIMIT_FSIZE, &limit) != 0 || first + bytes <= limit.rlim_cur);
}

void release_range(const std::filesystem::path& path, std::uintmax_t first, std::uintmax_t bytes) {
  const int descriptor = ::open(path.c_str(), O_WRONLY);
  if (descriptor < 0) return;
  [[maybe_unused]] const int status =
      ::fallocate(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, static_cast<off_t>(first),
                  static_cast<off_t>(bytes));
  ::close(descriptor);
}

double free_space(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::path there = std::filesystem::absolute(folder / ".", failure);
  while (there.has_relative_path() && !std::filesystem::exists(there, failure))
    there = there.parent_path();
  const std::filesystem::space_info space = std::filesystem::space(there, failure);
  // Some network and user-space file systems report a size of zero.
  return failure || space.capacity == 0 ? std::numeric_limits<double>::infinity()
                                        : static_cast<double>(space.available);
}

void make_output_folder(const std::filesystem::path& path) {
  const std::string option = "-o " + path.string();
  std::error_code failure;
  std::filesystem::create_directories(path, failure);
  if (failure) throw InputError(option, "cannot make the output folder: " + failure.message());
  const std::filesystem::path trial = path / (".writable" + std::to_string(::getpid()));
  try {
    write_text(trial, "test");
    std::filesystem::remove(trial);
  } catch (const std::exception& error) {
    throw InputError(option,
                     std::string("the output folder is not writable (") + error.what() + ")");
  }
}

}  // namespace gyrowave::io

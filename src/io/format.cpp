#include "gyrowave/io/format.hpp"

#include <fmt/format.h>
#include "gyrowave/core/error.hpp"
#include "gyrowave/io/files.hpp"
#include "gyrowave/io/scales.hpp"

namespace gyrowave::io {
namespace {

/// write_whole, in which the root calls `amend` between closing the draft and publishing it.
void write_and_publish(const parallel::Communicator& comm, const std::filesystem::path& path,
                       const std::function<void(File&)>& fill, const std::function<void()>& amend) {
  try {
    File file = File::create(comm, draft_of(path));
    file.set_integer("/", "format_version", kFormatVersion);
    fill(file);
    file.close();
    comm.on_root([&] {
      amend();
      publish(path);
    });
  } catch (const std::exception&) {
    std::error_code ignored;
    if (comm.is_root()) std::filesystem::remove(draft_of(path), ignored);
    throw;
  }
}

}  // namespace

void write_whole(const parallel::Communicator& comm, const std::filesystem::path& path,
                 const std::function<void(File&)>& fill) {
  write_and_publish(comm, path, fill, [] {});
}

void write_whole_with_scales(const parallel::Communicator& comm, const std::filesystem::path& path,
                             const std::function<void(File&)>& fill,
                             const std::function<Dimensions(const File&)>& describe) {
  write_and_publish(comm, path, fill, [&] {
    const Dimensions dimensions =
        describe(File::open(parallel::Communicator::self(), draft_of(path)));
    add_scales(draft_of(path), dimensions);
  });
}

bool try_reading(const std::filesystem::path& path, const std::function<void(const File&)>& read) {
  Index version = 0;
  try {
    const File file = File::open(parallel::Communicator::self(), path);
    version = file.integer("/", "format_version");
    if (version <= kFormatVersion) read(file);
  } catch (const std::runtime_error&) {
    return false;
  }
  if (version > kFormatVersion) {
    throw InputError(
        path.string(),
        fmt::format("it has format {}, from a later gyrowave; use another output folder", version));
  }
  return true;
}

}  // namespace gyrowave::io

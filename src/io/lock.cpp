#include "gyrowave/io/lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>
#include <cerrno>
#include <thread>
#include "gyrowave/core/error.hpp"

namespace gyrowave::io {

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(::open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  // The ranks of a killed launcher live on, and hold the lock, for about a second. So this tries
  // for two seconds before it gives up.
  constexpr int kAttempts = 20;
  constexpr std::chrono::milliseconds kPause{100};
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    held_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
    if (held_ || errno != EWOULDBLOCK) return;
    std::this_thread::sleep_for(kPause);
  }
  ::close(descriptor_);
  throw InputError("-o " + folder.string(),
                   "another run is using this folder; wait for it, or choose another");
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

}  // namespace gyrowave::io

// A lock on a folder. The system releases it when the process ends, however it ends.
#pragma once

#include <filesystem>

namespace gyrowave::io {

/// Keeps a second run out of a results folder while this object exists.
class FolderLock {
 public:
  /// Not collective. Throws InputError if another process holds the lock.
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// False on a file system that has no locks.
  bool held() const { return held_; }

 private:
  int descriptor_;
  bool held_ = false;
};

}  // namespace gyrowave::io

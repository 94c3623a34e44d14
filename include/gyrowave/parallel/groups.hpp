// Splits the ranks into groups that work independently, such as on different kx.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::parallel {

/// Each group is a range of consecutive ranks, and their sizes differ by one at most. Construction
/// is collective.
class Groups {
 public:
  /// Makes `count` groups of at most `most` ranks each. Ranks that are left over are idle.
  Groups(const Communicator& comm, int count, int most);
  ~Groups();
  Groups(const Groups&) = delete;
  Groups& operator=(const Groups&) = delete;

  int count() const { return count_; }
  /// This rank's group, or −1 if it is idle.
  int index() const { return index_; }
  /// The ranks of this rank's group.
  Communicator comm() const { return Communicator(handle_); }

  /// Collective over all ranks: runs `work` on those that are not idle. It may make collective
  /// calls within its group. If any group throws an Error, all ranks throw it.
  void run(const std::function<void()>& work) const;

 private:
  Communicator all_;
  int count_;
  int index_ = -1;
  MPI_Comm handle_ = MPI_COMM_NULL;
};

}  // namespace gyrowave::parallel

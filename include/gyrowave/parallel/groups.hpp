// Ranks split into groups that work side by side.
#pragma once

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::parallel {

/// Consecutive ranks, in groups whose sizes differ by one at most. Construction is collective.
class Groups {
 public:
  /// No group is larger than `most`. Ranks that are left over are idle.
  Groups(const Communicator& comm, int count, int most);
  ~Groups();
  Groups(const Groups&) = delete;
  Groups& operator=(const Groups&) = delete;

  int count() const { return count_; }
  /// This rank's group, or −1 if it is idle.
  int index() const { return index_; }
  Communicator comm() const { return Communicator(handle_); }

  /// Collective: runs work that is collective over each group, and not on the idle ranks. An Error
  /// of any group is thrown on all the ranks.
  void run(const std::function<void()>& work) const;

 private:
  Communicator all_;
  int count_;
  int index_ = -1;
  MPI_Comm handle_ = MPI_COMM_NULL;
};

}  // namespace gyrowave::parallel

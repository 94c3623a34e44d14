// The hints that a user gives MPI-IO, such as the striping of a parallel file system.
#pragma once

#include <string>

#include "gyrowave/parallel/communicator.hpp"

namespace gyrowave::io {

/// The hints in the root's environment variable GYROWAVE_MPIIO_HINTS: items key=value, separated by
/// spaces, commas or semicolons.
class MpiIoHints {
 public:
  /// Collective. Throws InputError for an item of another form.
  explicit MpiIoHints(const parallel::Communicator& comm);
  ~MpiIoHints();
  MpiIoHints(const MpiIoHints&) = delete;
  MpiIoHints& operator=(const MpiIoHints&) = delete;

  /// MPI_INFO_NULL if there are none.
  MPI_Info raw() const { return info_; }

 private:
  MPI_Info info_ = MPI_INFO_NULL;
};

}  // namespace gyrowave::io

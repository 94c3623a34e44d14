#include "gyrowave/parallel/groups.hpp"

#include "gyrowave/core/error.hpp"

namespace gyrowave::parallel {

Groups::Groups(const Communicator& comm, int count, int most) : all_(comm), count_(count) {
  for (int group = 0; group < count; ++group) {
    const Range ranks = share(comm.size(), group, count);
    if (ranks.contains(comm.rank()) && comm.rank() - ranks.begin < most) index_ = group;
  }
  MPI_Comm_split(comm.raw(), index_ + 1, comm.rank(), &handle_);
}

Groups::~Groups() {
  if (!unwinding_alone()) MPI_Comm_free(&handle_);
}

void Groups::run(const std::function<void()>& work) const {
  std::exception_ptr failure;
  try {
    if (index_ >= 0) work();
  } catch (const Error&) {
    failure = std::current_exception();
  }
  all_.agree([&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace gyrowave::parallel

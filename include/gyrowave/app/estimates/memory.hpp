// How much memory a case will need.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// The estimated memory of one stage.
struct StageMemory {
  std::string stage;
  std::string key;      ///< the key that a message tells the user to lower
  double per_rank = 0;  ///< bytes that every rank holds
  double shared = 0;    ///< bytes that are divided among the ranks

  double on_each_of(int ranks) const { return per_rank + shared / ranks; }
};

/// An estimate for each stage of the case.
std::vector<StageMemory> estimate_memory(const Case& input);

/// The approximate size of evolve.h5. For the disk space of a whole run, see
/// app/estimates/disk.hpp.
double disk_bytes(const Case& input);

/// Throws InputError if no machine would have the memory or the disk space.
void refuse_absurd_sizes(const Case& input);

/// Collective: throws InputError if the ranks of some node would need more memory than it has.
void require_memory(const parallel::Communicator& comm, const Case& input);
/// The same for one stage.
void require_memory(const parallel::Communicator& comm, const Case& input,
                    const std::string& stage);

/// Runs the work of a stage. If it runs out of memory, the exception is replaced by one that names
/// the stage, its estimated memory and the key to lower. The new exception is an Error only if the
/// original was, since only then have all ranks thrown it.
void explaining_memory(const parallel::Communicator& comm, const Case& input,
                       const std::string& stage, const std::function<void()>& work);

/// A size such as "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace gyrowave::app

// How much memory a case will need.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

struct StageMemory {
  std::string stage;
  std::string key;      ///< the setting that matters most
  double per_rank = 0;  ///< bytes that every rank holds
  double shared = 0;    ///< bytes that are divided among the ranks

  double on_each_of(int ranks) const { return per_rank + shared / ranks; }
};

/// An estimate for each stage of the case.
std::vector<StageMemory> estimate_memory(const Case& input);

/// About the size of evolve.h5; app/estimates/disk.hpp has all that a run needs.
double disk_bytes(const Case& input);

/// Throws InputError if no machine would have the memory or the disk space.
void refuse_absurd_sizes(const Case& input);

/// Collective: throws InputError if the ranks of some node would need more memory than it has.
void require_memory(const parallel::Communicator& comm, const Case& input);
/// The same for one stage.
void require_memory(const parallel::Communicator& comm, const Case& input,
                    const std::string& stage);

/// Runs the work of a stage. If an allocation fails, the exception that leaves names the stage, its
/// estimate and the key to change. It is an Error only if the first one was.
void explaining_memory(const parallel::Communicator& comm, const Case& input,
                       const std::string& stage, const std::function<void()>& work);

/// A size such as "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace gyrowave::app

// The sweep stage as release 0.1 offered it. New programs use app/pipeline/sweep.hpp.
#pragma once

#include "gyrowave/app/pipeline/sweep.hpp"

namespace gyrowave::app {

inline Json run_sweep(const parallel::Communicator& comm, const Case& input, io::File& file,
                      Reporter& reporter) {
  const SweptKey sweep = sweep_key(comm, input, reporter);
  write(file, sweep);
  return summarise(sweep);
}

}  // namespace gyrowave::app

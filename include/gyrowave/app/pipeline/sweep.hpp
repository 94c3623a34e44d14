// The sweep stage: gaps and Chern numbers as one key varies.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Collective: throws InputError if sweep.key cannot be swept, or a value is not valid for it.
void validate_sweep(const parallel::Communicator& comm, const Case& input);

/// The result of the sweep stage.
struct SweptKey {
  std::string key;
  Json points;  ///< the gaps and Chern numbers at each value, as summary.json has them
};

/// Collective: finds the gaps and Chern numbers at each value. The values are divided among the
/// ranks, and each is solved on one.
SweptKey sweep_key(const parallel::Communicator& comm, const Case& input, Reporter& reporter);

Json summarise(const SweptKey& sweep);
/// Collective: writes the arrays of sweep.h5.
void write(io::File& file, const SweptKey& sweep);

}  // namespace gyrowave::app

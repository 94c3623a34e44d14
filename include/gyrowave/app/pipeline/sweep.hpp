// The sweep stage: gaps and Chern numbers as one key varies.
#pragma once

#include "gyrowave/app/case/case.hpp"

namespace gyrowave::app {

/// Collective: throws InputError if the key is no such key, or a value does not suit it.
void validate_sweep(const parallel::Communicator& comm, const Case& input);

struct SweptKey {
  std::string key;
  Json points;  ///< the gaps and Chern numbers at each value, as summary.json has them
};

/// Collective: surveys each value on one rank.
SweptKey sweep_key(const parallel::Communicator& comm, const Case& input, Reporter& reporter);

Json summarise(const SweptKey& sweep);
/// Collective.
void write(io::File& file, const SweptKey& sweep);

}  // namespace gyrowave::app

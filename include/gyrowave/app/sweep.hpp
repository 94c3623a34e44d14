// The sweep stage: gaps and Chern numbers as one key varies.
#pragma once

#include "gyrowave/app/case.hpp"

namespace gyrowave::app {

/// Collective: throws InputError if the key is no such key, or a value does not suit it.
void validate_sweep(const parallel::Communicator& comm, const Case& input);

/// Collective: surveys each value on one rank, writes the file, and returns the summary.
Json run_sweep(const parallel::Communicator& comm, const Case& input, io::File& file,
               Reporter& reporter);

}  // namespace gyrowave::app

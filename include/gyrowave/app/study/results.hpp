// The entries of summary.json as the results of gyrowave.hpp.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/gyrowave.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

// Each takes the entry of its stage.
BandsResult bands_result(const Json& entry);
ModelResult model_result(const Json& entry);
/// Collective. The summary lists no modes without a window, so they come from strip.h5.
StripResult strip_result(const Json& entry, const io::File& file);
EvolveResult evolve_result(const Json& entry);
/// It also takes the entry of the device, for its warnings.
SteadyResult steady_result(const Json& entry, const Json& device);
ResonancesResult resonances_result(const Json& entry);

}  // namespace gyrowave::app

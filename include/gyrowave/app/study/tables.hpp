// The options of gyrowave.hpp as the tables of a case file.
#pragma once

#include "gyrowave/app/json.hpp"
#include "gyrowave/gyrowave.hpp"

namespace gyrowave::app {

// Each gives a case with only those tables and keys that the options set.
Json tables_of(const CrystalOptions& options);
Json tables_of(const BandsOptions& options);
Json tables_of(const ModelOptions& options);
Json tables_of(const StripOptions& options);
Json tables_of(const EvolveOptions& options);
Json tables_of(const SteadyOptions& options);
Json tables_of(const ResonanceOptions& options);

}  // namespace gyrowave::app

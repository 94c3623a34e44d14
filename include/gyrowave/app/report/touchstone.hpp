// Scattering matrices in the Touchstone format, version 1, which network analysers and scikit-rf
// use.
#pragma once

#include <string>
#include <vector>

#include "gyrowave/core/types.hpp"

namespace gyrowave::app {

struct Network {
  std::vector<std::string> ports;   ///< their names
  std::vector<double> frequencies;  ///< ωa/2πc, in any order
  std::vector<Complex> scattering;  ///< [frequency, to, from]
};

/// The stem with the ending .sNp, by which readers know the number of ports.
std::string touchstone_name(const std::string& stem, const Network& network);

/// The frequencies ascend, and one that repeats is written once, as the format demands. They are in
/// GHz, unless `ghz_per_unit` is 0.
std::string touchstone_text(const Network& network, double ghz_per_unit);

}  // namespace gyrowave::app

// What must hold for any input whatever. A seeded test and libFuzzer both drive it.
#pragma once

#include <string>
#include <vector>

namespace gyrowave::fixtures {

/// Feeds the bytes to a parser, and returns whether it accepted them. The first byte chooses it:
/// C a case file; S options --set, a line each; W a command line, a word a line; I the files of an
/// imported model, parted by @; R a CSV file of rods. A refusal must be an InputError, so any
/// exception is a fault.
bool try_input(const std::string& bytes);

/// Inputs of each kind that are accepted, to start from.
std::vector<std::string> sound_inputs();

}  // namespace gyrowave::fixtures

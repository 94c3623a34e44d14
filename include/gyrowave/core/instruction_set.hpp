// The sets of SIMD (vector) instructions for which the innermost loops are compiled. One of them is
// chosen at run time.
#pragma once

#include <string>
#include <vector>

namespace gyrowave {

/// kBaseline has 128-bit vectors, and runs on any processor.
enum class InstructionSet { kBaseline, kAvx2, kAvx512 };

/// The sets that this processor supports, in the order of their vectors' width.
const std::vector<InstructionSet>& supported_instruction_sets();
std::string name_of(InstructionSet set);

}  // namespace gyrowave

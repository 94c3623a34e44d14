// The vector instructions that the kernels are compiled for. One is chosen at run time.
#pragma once

#include <string>
#include <vector>

namespace gyrowave {

enum class InstructionSet { kBaseline, kAvx2, kAvx512 };

/// The sets that this processor has, the widest last.
const std::vector<InstructionSet>& supported_instruction_sets();
std::string name_of(InstructionSet set);

}  // namespace gyrowave

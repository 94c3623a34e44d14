#include "gyrowave/core/instruction_set.hpp"

namespace gyrowave {

const std::vector<InstructionSet>& supported_instruction_sets() {
  static const std::vector<InstructionSet> all = [] {
    std::vector<InstructionSet> sets{InstructionSet::kBaseline};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
      sets.push_back(InstructionSet::kAvx2);
      if (__builtin_cpu_supports("avx512f")) sets.push_back(InstructionSet::kAvx512);
    }
#endif
    return sets;
  }();
  return all;
}

std::string name_of(InstructionSet set) {
  if (set == InstructionSet::kAvx512) return "AVX-512";
  return set == InstructionSet::kAvx2 ? "AVX2" : "128-bit vectors";
}

}  // namespace gyrowave

// libFuzzer's entry points; scripts/sanitize builds and runs them.
#include <fstream>

#include "gyrowave/parallel/session.hpp"
#include "support/fuzz.hpp"

/// Puts the sound inputs into the corpus, whose folder is the last argument.
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  static const gyrowave::parallel::Session session;
  int number = 0;
  for (const std::string& input : gyrowave::fixtures::sound_inputs())
    std::ofstream((*arguments)[*count - 1] + ("/sound-" + std::to_string(number++))) << input;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  gyrowave::fixtures::try_input({bytes, size});
  return 0;
}

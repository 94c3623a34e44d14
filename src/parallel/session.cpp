#include "gyrowave/parallel/session.hpp"

#include <slepcsys.h>

#include <cstdlib>

#include "gyrowave/parallel/petsc.hpp"

extern "C" __attribute__((weak)) void openblas_set_num_threads(int threads);

namespace gyrowave::parallel {

Session::Session(std::vector<std::string> petsc_options) : words_(std::move(petsc_options)) {
  if (openblas_set_num_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
    openblas_set_num_threads(1);
  }
  // Without mpirun, Open MPI would otherwise start a daemon that a single rank has no use for.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  words_.insert(words_.begin(), {"gyrowave", "-no_signal_handler"});
  for (std::string& word : words_) argv_.push_back(word.data());
  int argc = static_cast<int>(argv_.size());
  argv_.push_back(nullptr);
  char** argv = argv_.data();
  check(SlepcInitialize(&argc, &argv, nullptr, nullptr));
  check(PetscPushErrorHandler(remember_error, nullptr));
}

Session::~Session() {
  if (!unwinding_alone()) SlepcFinalize();
}

}  // namespace gyrowave::parallel

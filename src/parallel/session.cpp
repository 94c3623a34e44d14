#include "gyrowave/parallel/session.hpp"

#include <slepcsys.h>

#include <cstdlib>

#include <unistd.h>
#include <filesystem>
#include "gyrowave/parallel/petsc.hpp"

// Weak symbols: each is null unless its BLAS library is linked.
extern "C" __attribute__((weak)) void openblas_set_num_threads(int threads);
extern "C" __attribute__((weak)) void MKL_Set_Num_Threads(int threads);

namespace gyrowave::parallel {

namespace {

/// Configures Open MPI for a process that was started without mpirun. By default it would start a
/// daemon, which a single rank does not need. Without the daemon, all such processes would share
/// one temporary folder, and one could remove it while another creates it. So each gets its own.
void configure_without_launcher() {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  std::error_code failure;
  const std::filesystem::path temporary = std::filesystem::temp_directory_path(failure);
  if (failure || std::getenv("OMPI_MCA_orte_tmpdir_base") != nullptr) return;
  const std::string name = "gyrowave." + std::to_string(getuid()) + "." + std::to_string(getpid());
  setenv("OMPI_MCA_orte_top_session_dir", (temporary / name).c_str(), 0);
}

}  // namespace

Session::Session(std::vector<std::string> petsc_options) : words_(std::move(petsc_options)) {
  if (openblas_set_num_threads != nullptr && std::getenv("OPENBLAS_NUM_THREADS") == nullptr) {
    openblas_set_num_threads(1);
  }
  if (MKL_Set_Num_Threads != nullptr && std::getenv("MKL_NUM_THREADS") == nullptr) {
    MKL_Set_Num_Threads(1);
  }
  if (std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr)
    configure_without_launcher();
  words_.insert(words_.begin(), {"gyrowave", "-no_signal_handler"});
  for (std::string& word : words_) argv_.push_back(word.data());
  int argc = static_cast<int>(argv_.size());
  argv_.push_back(nullptr);
  char** argv = argv_.data();
  check(SlepcInitialize(&argc, &argv, nullptr, nullptr));
  check(PetscPushErrorHandler(remember_error, nullptr));
}

Session::~Session() {
  if (!unwinding_alone()) static_cast<void>(SlepcFinalize());
}

}  // namespace gyrowave::parallel

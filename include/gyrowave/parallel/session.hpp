// The lifetime of MPI, PETSc and SLEPc.
#pragma once

#include <string>
#include <vector>

namespace gyrowave::parallel {

/// Starts the libraries, makes PETSc return its errors instead of printing them, and gives each
/// rank one BLAS thread unless the environment asks for more. A program has exactly one.
class Session {
 public:
  explicit Session(std::vector<std::string> petsc_options = {});
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

 private:
  std::vector<std::string> words_;  // PETSc keeps pointers into these
  std::vector<char*> argv_;
};

}  // namespace gyrowave::parallel

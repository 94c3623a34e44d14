#include "gyrowave/app/commands/version.hpp"

#include <fmt/format.h>
#include <slepcsys.h>
#include <array>
#include <string_view>
#include "gyrowave/io/format.hpp"
#include "gyrowave/io/hdf5.hpp"

namespace gyrowave::app {

std::string version_text() {
  constexpr std::string_view kCommit =
#include "commit.inc"
      ;
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> mpi{};
  int length = 0;
  MPI_Get_library_version(mpi.data(), &length);
  const std::string_view mpi_name(mpi.data());
  return fmt::format(
      "gyrowave {}\n"
      "commit:  {}\n"
      "build:   {}\n"
      "PETSc:   {}.{}.{}, with {}-bit indices\n"
      "SLEPc:   {}.{}.{}\n"
      "MPI:     {}\n"
      "HDF5:    {}\n"
      "results: format version {}",
      GYROWAVE_VERSION, kCommit.empty() ? "unknown" : kCommit, GYROWAVE_BUILD, PETSC_VERSION_MAJOR,
      PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR, 8 * sizeof(PetscInt), SLEPC_VERSION_MAJOR,
      SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR,
      mpi_name.substr(0, mpi_name.find_first_of(",\n")), io::hdf5_version(), io::kFormatVersion);
}

}  // namespace gyrowave::app

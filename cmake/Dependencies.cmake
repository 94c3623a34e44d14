# Finds the libraries, and stops on a PETSc or HDF5 of the wrong kind.

include(CheckCXXSymbolExists)
include(CMakePushCheckState)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)

# A module's PETSc and SLEPc come before the system's. Debian keeps its complex builds in folders
# of their own, because plain `petsc` may be the real-scalar one.
set(search_path "")
foreach(root "$ENV{PETSC_DIR}" "$ENV{SLEPC_DIR}")
  if(root)
    list(APPEND search_path "${root}/$ENV{PETSC_ARCH}/lib/pkgconfig" "${root}/lib/pkgconfig")
  endif()
endforeach()
list(APPEND search_path "$ENV{PKG_CONFIG_PATH}" /usr/lib/petscdir/petsc-complex/lib/pkgconfig
     /usr/lib/slepcdir/slepc-complex/lib/pkgconfig)
list(JOIN search_path ":" search_path)
set(ENV{PKG_CONFIG_PATH} "${search_path}")

pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
pkg_search_module(SLEPC REQUIRED IMPORTED_TARGET SLEPc>=3.18 slepc>=3.18)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-openmpi hdf5-mpich hdf5)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)

function(require_macro macro header directories message)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_INCLUDES ${directories})
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_symbol_exists(${macro} ${header} found_${macro})
  cmake_pop_check_state()
  if(NOT found_${macro})
    unset(found_${macro} CACHE)
    message(FATAL_ERROR "${message}")
  endif()
endfunction()

require_macro(PETSC_USE_COMPLEX petscconf.h "${PETSC_INCLUDE_DIRS}"
  "The PETSc in ${PETSC_PREFIX} has real scalars. gyrowave needs one configured with \
--with-scalar-type=complex: point PETSC_DIR, PETSC_ARCH and SLEPC_DIR at it.")
require_macro(H5_HAVE_PARALLEL H5pubconf.h "${HDF5_INCLUDE_DIRS}"
  "The HDF5 in ${HDF5_PREFIX} is serial. gyrowave needs one built with MPI: put its \
lib/pkgconfig folder in PKG_CONFIG_PATH.")

find_package(LAPACK REQUIRED)
# Where LAPACKE is no library of its own, it is part of OpenBLAS or MKL.
find_library(LAPACKE_LIBRARY lapacke)
if(LAPACKE_LIBRARY)
  target_link_libraries(LAPACK::LAPACK INTERFACE ${LAPACKE_LIBRARY})
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)

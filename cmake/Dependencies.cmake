# Finds the libraries, and stops on one of the wrong kind. The build and the installed package both
# use it, so it needs no language but C++ and keeps its variables to itself.

include("${CMAKE_CURRENT_LIST_DIR}/Locate.cmake")

# Stops unless the PETSc suits, and sets PETSc_version and PETSc_index_bits.
function(gyrowave_check_petsc)
  gyrowave_read_macro(complex "${PETSc_header}" PETSC_USE_COMPLEX)
  gyrowave_read_macro(double "${PETSc_header}" PETSC_USE_REAL_DOUBLE)
  gyrowave_read_macro(serial "${PETSc_header}" PETSC_HAVE_MPIUNI)
  gyrowave_read_macro(wide "${PETSc_header}" PETSC_USE_64BIT_INDICES)
  get_target_property(includes gyrowave::PETSc INTERFACE_INCLUDE_DIRECTORIES)
  set(versions NOTFOUND)
  find_file(versions petscversion.h PATHS ${includes} NO_DEFAULT_PATH NO_CACHE REQUIRED)
  gyrowave_read_macro(major "${versions}" PETSC_VERSION_MAJOR)
  gyrowave_read_macro(minor "${versions}" PETSC_VERSION_MINOR)

  set(fault "")
  if(NOT complex)
    set(fault "has real scalars. gyrowave needs one configured with --with-scalar-type=complex")
  elseif(NOT double)
    set(fault "is not in double precision. gyrowave needs one with --with-precision=double")
  elseif(serial)
    set(fault "was built without MPI. gyrowave needs one configured with --with-mpi=1")
  elseif("${major}.${minor}" VERSION_LESS 3.18)
    set(fault "is version ${major}.${minor}. gyrowave needs 3.18 or later")
  endif()
  if(fault)
    message(FATAL_ERROR "The PETSc at ${PETSc_place} ${fault}: point PETSC_DIR, PETSC_ARCH and "
                        "SLEPC_DIR at it.")
  endif()

  set(PETSc_version ${major}.${minor} PARENT_SCOPE)
  if(wide)
    set(PETSc_index_bits 64 PARENT_SCOPE)
  else()
    set(PETSc_index_bits 32 PARENT_SCOPE)
  endif()
endfunction()

# SLEPc records the folder of its PETSc. Links may give that other names, so compare the contents.
function(gyrowave_check_slepc)
  gyrowave_read_macro(folder "${SLEPc_header}" SLEPC_PETSC_DIR)
  gyrowave_read_macro(arch "${SLEPc_header}" SLEPC_PETSC_ARCH)
  set(theirs NOTFOUND)
  find_file(theirs petscconf.h PATHS "${folder}/${arch}/include" "${folder}/include"
            NO_DEFAULT_PATH NO_CACHE)
  if(NOT theirs)
    message(WARNING "The SLEPc at ${SLEPc_place} was built on a PETSc in ${folder}, which is gone. "
                    "It must be the same as the one at ${PETSc_place}.")
    return()
  endif()
  file(SHA256 "${theirs}" their_hash)
  file(SHA256 "${PETSc_header}" our_hash)
  if(NOT their_hash STREQUAL our_hash)
    message(FATAL_ERROR "The SLEPc at ${SLEPc_place} was built on another PETSc, in "
                        "${folder}/${arch}. Set SLEPC_DIR to one built on ${PETSc_place}.")
  endif()
endfunction()

function(gyrowave_check_hdf5)
  gyrowave_read_macro(parallel "${HDF5_header}" H5_HAVE_PARALLEL)
  if(NOT parallel)
    message(FATAL_ERROR "The HDF5 at ${HDF5_place} is serial. gyrowave needs one built with MPI: "
                        "point HDF5_ROOT at it, or put its h5pcc on the PATH.")
  endif()
endfunction()

# Adds LAPACK's C interface to gyrowave::LAPACK. MKL has its own, with a header of another name.
function(gyrowave_find_lapacke)
  if(LAPACK_LIBRARIES MATCHES "(^|;)([^;]*)/libmkl_[^;/]*(;|$)")
    set(folder "${CMAKE_MATCH_2}")
    find_path(MKL_INCLUDE_DIR mkl_lapacke.h HINTS "${folder}/../include" "${folder}/../../include"
              "$ENV{MKLROOT}/include" PATH_SUFFIXES mkl REQUIRED)
    target_include_directories(gyrowave::LAPACK INTERFACE "${MKL_INCLUDE_DIR}")
    target_compile_definitions(gyrowave::LAPACK INTERFACE GYROWAVE_USE_MKL)
    return()
  endif()
  # Where LAPACKE is no library of its own, it is part of OpenBLAS.
  find_library(LAPACKE_LIBRARY lapacke)
  if(LAPACKE_LIBRARY)
    target_link_libraries(gyrowave::LAPACK INTERFACE "${LAPACKE_LIBRARY}")
  endif()
endfunction()

# Imports every library. Sets gyrowave_petsc_version and gyrowave_petsc_index_bits, and
# gyrowave_choices to the code with which an installed package makes the same choices.
function(gyrowave_find_dependencies)
  find_package(PkgConfig REQUIRED)

  # Debian keeps its complex builds in folders of their own: plain `petsc` may be the real one.
  gyrowave_setting(arch PETSC_ARCH)
  gyrowave_import(PETSc SETTINGS PETSC_DIR ARCHS ${arch} MODULES PETSc petsc HEADER petscconf.h
                  HINTS /usr/lib/petscdir/petsc-complex)
  gyrowave_check_petsc()
  # A PETSc that GCC built declares a type for quadruple precision, which clang lacks.
  target_compile_definitions(gyrowave::PETSc INTERFACE
                             $<$<CXX_COMPILER_ID:Clang,IntelLLVM>:PETSC_SKIP_REAL___FLOAT128>)

  # PETSc may have built the others into its own prefix, with --download-slepc and the like.
  cmake_path(GET PETSc_place PARENT_PATH petsc_modules)
  string(REGEX REPLACE "/include/petscconf.h$" "" petsc_prefix "${PETSc_header}")
  string(REPLACE 32 "" suffix ${PETSc_index_bits})
  gyrowave_import(SLEPc SETTINGS SLEPC_DIR ARCHS ${arch} installed-arch-* MODULES SLEPc slepc
                  HEADER slepcconf.h BESIDE "${petsc_modules}"
                  HINTS "${petsc_prefix}" /usr/lib/slepcdir/slepc${suffix}-complex)
  gyrowave_check_slepc()

  set(h5pcc NOTFOUND)
  find_program(h5pcc h5pcc NO_CACHE)
  set(hdf5_prefix "")
  if(h5pcc)
    file(REAL_PATH "${h5pcc}" h5pcc)
    string(REGEX REPLACE "/[^/]+/[^/]+$" "" hdf5_prefix "${h5pcc}")
  endif()
  gyrowave_import(HDF5 SETTINGS HDF5_ROOT HDF5_DIR MODULES hdf5-openmpi hdf5-mpich hdf5
                  HEADER H5pubconf.h LIBRARY hdf5 HINTS "${petsc_prefix}" ${hdf5_prefix})
  gyrowave_check_hdf5()
  gyrowave_import(FFTW SETTINGS FFTW_ROOT FFTW_DIR MODULES fftw3 HEADER fftw3.h LIBRARY fftw3
                  HINTS "${petsc_prefix}")

  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  list(PREPEND CMAKE_LIBRARY_PATH ${gyrowave_built_with_LAPACK})
  find_package(LAPACK REQUIRED)
  add_library(gyrowave::LAPACK INTERFACE IMPORTED)
  target_link_libraries(gyrowave::LAPACK INTERFACE LAPACK::LAPACK)
  gyrowave_find_lapacke()

  # Eigen 5 refuses a request for version 3.4, so the version is checked here.
  find_package(Eigen3 REQUIRED NO_MODULE)
  if(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "The Eigen at ${Eigen3_DIR} is version ${Eigen3_VERSION}. gyrowave needs "
                        "3.4 or later.")
  endif()
  find_package(fmt REQUIRED)
  find_package(nlohmann_json 3.10 REQUIRED)
  find_package(tomlplusplus REQUIRED)
  find_package(CLI11 REQUIRED)

  gyrowave_remember(PETSC_DIR PETSC_ARCH SLEPC_DIR HDF5_ROOT HDF5_DIR FFTW_ROOT FFTW_DIR
                    PKG_CONFIG_PATH)
  gyrowave_setting(modules_place PKG_CONFIG_PATH)
  string(REPLACE : ";" modules_place "${modules_place}")
  list(TRANSFORM LAPACK_LIBRARIES REPLACE "/[^/]*$" "" OUTPUT_VARIABLE LAPACK_place)
  list(FILTER LAPACK_place INCLUDE REGEX "^/")
  list(REMOVE_DUPLICATES LAPACK_place)
  set(choices "")
  foreach(name PETSc SLEPc HDF5 FFTW LAPACK modules)
    string(APPEND choices "  set(gyrowave_built_with_${name} [==[${${name}_place}]==])\n")
  endforeach()
  if(BLA_VENDOR)
    string(APPEND choices "  set(BLA_VENDOR ${BLA_VENDOR})\n")
  endif()
  foreach(name MPI_CXX_COMPILER LAPACKE_LIBRARY MKL_INCLUDE_DIR Eigen3_DIR fmt_DIR
               nlohmann_json_DIR tomlplusplus_DIR CLI11_DIR)
    string(APPEND choices "  gyrowave_prefer(${name} [==[${${name}}]==])\n")
  endforeach()
  set(gyrowave_choices "${choices}" PARENT_SCOPE)
  set(gyrowave_petsc_version ${PETSc_version} PARENT_SCOPE)
  set(gyrowave_petsc_index_bits ${PETSc_index_bits} PARENT_SCOPE)
endfunction()

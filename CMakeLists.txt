cmake_minimum_required(VERSION 3.22)
project(gyrowave VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Topological waves in magneto-optical photonic crystals")

option(GYROWAVE_TESTS "Build the tests and the benchmark" ON)
option(GYROWAVE_WERROR "Treat compiler warnings as errors" OFF)
option(GYROWAVE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON) # a static library is compiled without waiting for another
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
# The hot loops are in BLAS, FFTW and the stencil kernels; -O3 elsewhere only slows the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${GYROWAVE_WERROR}>:-Werror>)

if(GYROWAVE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1
    $<$<CXX_COMPILER_ID:Clang>:-fsanitize-ignorelist=${PROJECT_SOURCE_DIR}/cmake/unsanitized.txt>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/UnityGroups.cmake)
gyrowave_find_dependencies()

# The library: the stages, and what lies below them.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "^src/(app/|main.cpp)")
add_library(gyrowave_library STATIC ${library_sources})
add_library(gyrowave::gyrowave ALIAS gyrowave_library)
set_target_properties(gyrowave_library PROPERTIES OUTPUT_NAME gyrowave EXPORT_NAME gyrowave)
target_include_directories(gyrowave_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gyrowave_library PUBLIC cxx_std_20)
# Left to itself, Eigen chooses its allocator and its types' layout by -march, and a caller's may
# differ from ours. These alignments serve every instruction set.
target_compile_definitions(gyrowave_library PUBLIC EIGEN_USE_BLAS EIGEN_MAX_ALIGN_BYTES=64
                           EIGEN_MAX_STATIC_ALIGN_BYTES=16)
target_link_options(gyrowave_library INTERFACE
                    $<$<BOOL:${GYROWAVE_SANITIZE}>:-fsanitize=address$<COMMA>undefined>)
target_link_libraries(gyrowave_library
  PUBLIC MPI::MPI_CXX Eigen3::Eigen gyrowave::SLEPc gyrowave::PETSc fmt::fmt gyrowave::LAPACK
  PRIVATE gyrowave::HDF5 gyrowave::FFTW)
target_precompile_headers(gyrowave_library PRIVATE <Eigen/Core> <algorithm> <filesystem>
                          <functional> <map> <optional> <span> <fmt/format.h>)
# These kernels are written as products and sums that the compiler must fuse.
set_source_files_properties(src/core/tridiagonal.cpp src/evolve/lattice/stencil.cpp
                            src/evolve/lattice/split_stencil.cpp PROPERTIES
                            COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)

# The application: case files, the command line, and running the stages.
file(GLOB_RECURSE app_sources CONFIGURE_DEPENDS src/app/*.cpp)
add_library(gyrowave_app STATIC ${app_sources})
add_library(gyrowave::app ALIAS gyrowave_app)
set_target_properties(gyrowave_app PROPERTIES EXPORT_NAME app)
include(cmake/Generated.cmake)
target_compile_options(gyrowave_app PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(gyrowave_app PUBLIC gyrowave_library nlohmann_json::nlohmann_json
                      PRIVATE tomlplusplus::tomlplusplus CLI11::CLI11)
target_precompile_headers(gyrowave_app PRIVATE <Eigen/Core> <nlohmann/json.hpp> <fmt/format.h>)

# gyrowave.hpp runs cases, so whoever links the library may need this too.
target_link_libraries(gyrowave_library INTERFACE $<LINK_ONLY:gyrowave_app>)

add_executable(gyrowave src/main.cpp)
target_link_libraries(gyrowave PRIVATE gyrowave_app)

foreach(target gyrowave_library gyrowave_app)
  # They may go into a shared library. Without interposition, their own calls are still inlined.
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  group_by_folder(${target})
endforeach()

include(cmake/Install.cmake)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake)
endif()

if(GYROWAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
  # tests/install builds these against an installation; here they are for scripts/lint to read.
  foreach(example chern tour)
    add_executable(gyrowave_${example} EXCLUDE_FROM_ALL tests/install/${example}/${example}.cpp)
    target_link_libraries(gyrowave_${example} PRIVATE gyrowave::gyrowave)
  endforeach()
endif()

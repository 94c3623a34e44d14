find_package(GTest REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(gyrowave_test_support STATIC ${support_sources})
target_include_directories(gyrowave_test_support PUBLIC .)
target_link_libraries(gyrowave_test_support PUBLIC gyrowave_app)
target_compile_definitions(gyrowave_test_support PUBLIC GYROWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
add_library(gyrowave_test_cases OBJECT ${test_sources})
# The tests' time is spent in the library; optimising them would only slow the build.
target_compile_options(gyrowave_test_cases PRIVATE -O0)
target_link_libraries(gyrowave_test_cases PUBLIC gyrowave_test_support GTest::gtest)
target_precompile_headers(gyrowave_test_cases PRIVATE <Eigen/Core> <gtest/gtest.h> <fmt/format.h>
                          <nlohmann/json.hpp> <filesystem>)
# The linker keeps the first copy of a template, so the library's optimised ones come first.
add_executable(gyrowave_tests main.cpp $<TARGET_OBJECTS:gyrowave_library>
               $<TARGET_OBJECTS:gyrowave_test_cases>)
target_link_libraries(gyrowave_tests PRIVATE gyrowave_test_support GTest::gtest)

file(GLOB benchmark_sources CONFIGURE_DEPENDS benchmark/*.cpp)
add_executable(gyrowave_benchmark ${benchmark_sources})
target_link_libraries(gyrowave_benchmark PRIVATE gyrowave_test_support)
target_compile_options(gyrowave_benchmark PRIVATE -ffp-contract=fast)
set_target_properties(gyrowave_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(gyrowave_fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
target_link_libraries(gyrowave_fuzzer PRIVATE gyrowave_test_support)
if(GYROWAVE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # Only the parsers report their coverage, so that the numerics keep their speed.
  target_link_options(gyrowave_fuzzer PRIVATE -fsanitize=fuzzer)
  target_compile_options(gyrowave_app PRIVATE -fsanitize=fuzzer-no-link)
  set_source_files_properties(../src/exchange/import.cpp ../src/exchange/text_file.cpp
                              ../src/exchange/hopping_table.cpp ../src/exchange/digits.cpp
                              ../src/device/csv.cpp ../src/device/rod_columns.cpp
                              ../src/device/rod_file.cpp ../src/io/text.cpp
                              TARGET_DIRECTORY gyrowave_library PROPERTIES
                              COMPILE_OPTIONS -fsanitize=fuzzer-no-link SKIP_PRECOMPILE_HEADERS ON)
endif()

foreach(target gyrowave_test_support gyrowave_test_cases gyrowave_benchmark)
  group_by_folder(${target})
endforeach()

set(test_seconds 600)
if(GYROWAVE_SANITIZE)
  set(test_seconds 3000)
endif()
set(test_environment OPENBLAS_NUM_THREADS=1 OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none)

# A suite's name starts with its folder's. Those that end in Stable or Paper share models that take
# long to build, so each kind has one process. Those that end in Parallel also run on several ranks.
function(add_suites name filter)
  add_test(NAME ${name} COMMAND gyrowave_tests --gtest_filter=${filter})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${test_seconds} ENVIRONMENT "${test_environment}")
endfunction()
add_suites(Stable *Stable.*)
set_tests_properties(Stable PROPERTIES COST 1000) # the longest starts first
add_suites(Paper *Paper.*)
foreach(folder Model Bands App Evolve Strip Wannier Wall Core Kernels Crystal Zone Exchange Device Mesh Tiles Steady Modes Transient)
  add_suites(${folder} ${folder}*-*Stable.*:*Paper.*)
endforeach()
foreach(ranks 2 3 4)
  # tests/system runs the whole program on 2 and 4 ranks.
  set(others $<$<NOT:$<EQUAL:${ranks},3>>:-App*>)
  add_test(NAME Ranks${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
           $<TARGET_FILE:gyrowave_tests> --gtest_filter=*Parallel.*${others})
  set_tests_properties(Ranks${ranks} PROPERTIES TIMEOUT ${test_seconds} PROCESSORS ${ranks}
                       ENVIRONMENT "${test_environment};OMPI_MCA_mpi_yield_when_idle=1")
endforeach()
# For scripts/test --quick.
set_tests_properties(Core Kernels Crystal Zone Exchange Wannier Evolve Strip Device Mesh Tiles Ranks2 PROPERTIES
                     LABELS quick)

# Builds the C++ tests of a release, unpacked in RELEASE, against an installed gyrowave.
cmake_minimum_required(VERSION 3.22)
project(released_tests CXX)
find_package(gyrowave 0.1 REQUIRED)
find_package(GTest REQUIRED)

set(CMAKE_UNITY_BUILD ON)
file(GLOB support ${RELEASE}/tests/support/*.cpp)
add_library(support STATIC ${support})
target_include_directories(support PUBLIC ${RELEASE}/tests)
target_compile_definitions(support PUBLIC GYROWAVE_SOURCE_DIR="${RELEASE}")
target_compile_options(support PRIVATE -O2)
target_link_libraries(support PUBLIC gyrowave::app)

# The tests are not optimised. The linker keeps the first copy of a template, so the library's
# optimised ones are put before them.
file(GLOB cases ${RELEASE}/tests/*/*_test.cpp)
add_library(cases STATIC ${cases} ${RELEASE}/tests/main.cpp)
set_target_properties(cases PROPERTIES UNITY_BUILD_BATCH_SIZE 14)
target_link_libraries(cases PUBLIC support GTest::gtest)
file(CONFIGURE OUTPUT nothing.cpp CONTENT "")
add_executable(tests ${PROJECT_BINARY_DIR}/nothing.cpp)
target_link_libraries(tests PRIVATE -Wl,--whole-archive $<TARGET_FILE:gyrowave::gyrowave>
                      $<TARGET_FILE:cases> -Wl,--no-whole-archive cases)

enable_testing()
add_test(NAME Stable COMMAND tests --gtest_filter=*Stable.*)
# These two compare the program with the wording of the release's examples and manual.
set(of_wording App.InitWritesEveryShippedCaseWithItsFiles:App.TheInputReferenceIsCurrent)
add_test(NAME Others COMMAND tests --gtest_filter=-*Stable.*:${of_wording})
add_test(NAME Ranks2 COMMAND ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:tests>
         --gtest_filter=*Parallel.*)
set_tests_properties(Stable Others Ranks2 PROPERTIES TIMEOUT 900)
set_tests_properties(Ranks2 PROPERTIES PROCESSORS 2)

# What the program carries of its source tree: the example cases, and the name of the build.

set(generated ${PROJECT_BINARY_DIR}/generated)

file(GLOB example_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/input input/*)
set(examples "")
foreach(name ${example_files})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS input/${name})
  file(READ input/${name} text)
  string(APPEND examples "{\"${name}\", R\"example(${text})example\"},\n")
endforeach()
file(CONFIGURE OUTPUT ${generated}/examples.inc CONTENT "@examples@" @ONLY)

# The commit is looked up at every build, and once now for tools that only read the sources.
set(name_commit ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${generated}/commit.inc
    -P ${CMAKE_CURRENT_LIST_DIR}/Commit.cmake)
execute_process(COMMAND ${name_commit})
add_custom_target(gyrowave_commit COMMAND ${name_commit} BYPRODUCTS ${generated}/commit.inc)

add_dependencies(gyrowave_app gyrowave_commit)
target_include_directories(gyrowave_app PRIVATE ${generated})
target_compile_definitions(gyrowave_app PRIVATE GYROWAVE_VERSION="${PROJECT_VERSION}"
  GYROWAVE_BUILD="$<CONFIG>, ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
set_source_files_properties(src/app/commands/version.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            SKIP_PRECOMPILE_HEADERS ON)

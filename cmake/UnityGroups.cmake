# With CMAKE_UNITY_BUILD, compiles the sources of each folder as one unit, which halves a fresh
# build. With CMAKE_UNITY_BUILD_BATCH_SIZE=0 as well, a whole target is one unit.
# With GYROWAVE_UNIT_FILES, a unit has that many files in place of a folder. Fewer units repeat less
# of Eigen's templates, so they suit a machine with few cores and much memory.
function(group_by_folder target)
  if(CMAKE_UNITY_BUILD_BATCH_SIZE STREQUAL "0")
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  if(GYROWAVE_UNIT_FILES)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE BATCH
                          UNITY_BUILD_BATCH_SIZE ${GYROWAVE_UNIT_FILES})
    return()
  endif()
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path)
    cmake_path(GET path PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
endfunction()

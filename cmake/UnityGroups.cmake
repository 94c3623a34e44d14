# With CMAKE_UNITY_BUILD, compiles the sources of each folder as one unit, which halves a fresh
# build. With CMAKE_UNITY_BUILD_BATCH_SIZE=0 as well, a whole target is one unit.
function(group_by_folder target)
  if(CMAKE_UNITY_BUILD_BATCH_SIZE STREQUAL "0")
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
endfunction()

# Finds a C library in a folder that the user names or through pkg-config, and imports it.
#
# A library's place is its .pc file or, if it has none, its prefix. FindPkgConfig is not enough: it
# cannot be held to one folder, and it keeps its first answer when PETSC_DIR changes.

# Sets `result` to the first of the named settings that is given, and `${result}_name` to its name.
# -D comes before the environment, and that before what gyrowave_remember() kept.
function(gyrowave_setting result)
  foreach(source variable environment memory)
    foreach(name ${ARGN})
      set(variable "${${name}}")
      set(environment "$ENV{${name}}")
      set(memory "${GYROWAVE_LAST_${name}}")
      if(${source})
        set(${result} "${${source}}" PARENT_SCOPE)
        set(${result}_name ${name} PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
  set(${result} "" PARENT_SCOPE)
endfunction()

# Keeps settings of the environment, for when make configures again in a shell without them.
function(gyrowave_remember)
  foreach(name ${ARGN})
    if(DEFINED ENV{${name}})
      set(GYROWAVE_LAST_${name} "$ENV{${name}}" CACHE INTERNAL "")
    endif()
  endforeach()
endfunction()

# Sets `result` to the place of a library in the first of the prefixes that has it. The library is
# described by the caller's arg_MODULES, arg_HEADER and arg_LIBRARY.
function(gyrowave_look_under result)
  list(TRANSFORM arg_MODULES APPEND .pc OUTPUT_VARIABLE files)
  foreach(prefix ${ARGN})
    set(folders "${prefix}/lib" "${prefix}/lib64" "${prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}")
    list(TRANSFORM folders APPEND /pkgconfig)
    set(pc_file NOTFOUND)
    find_file(pc_file NAMES ${files} PATHS ${folders} NO_DEFAULT_PATH NO_CACHE)
    if(pc_file)
      set(${result} "${pc_file}" PARENT_SCOPE)
      return()
    elseif(arg_LIBRARY AND EXISTS "${prefix}/include/${arg_HEADER}")
      set(${result} "${prefix}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  set(${result} NOTFOUND PARENT_SCOPE)
endfunction()

# Sets `result` to the place of a library that no setting names. The caller's module_path and the
# user's prefixes come before the caller's arg_HINTS, and those before the system.
function(gyrowave_search result)
  list(TRANSFORM arg_MODULES APPEND .pc OUTPUT_VARIABLE files)
  set(place NOTFOUND)
  find_file(place NAMES ${files} PATHS ${module_path} NO_DEFAULT_PATH NO_CACHE)
  if(NOT place)
    cmake_path(CONVERT "$ENV{CMAKE_PREFIX_PATH}" TO_CMAKE_PATH_LIST prefixes)
    gyrowave_look_under(place ${CMAKE_PREFIX_PATH} ${prefixes} ${arg_HINTS})
  endif()
  foreach(module ${arg_MODULES})
    if(NOT place)
      execute_process(COMMAND "${PKG_CONFIG_EXECUTABLE}" --variable=pcfiledir ${module}
                      OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
      find_file(place ${module}.pc PATHS "${folder}" NO_DEFAULT_PATH NO_CACHE)
    endif()
  endforeach()
  set(${result} "${place}" PARENT_SCOPE)
endfunction()

# Sets `result` to the compiler's and the linker's flags for the library at `place`. With --static,
# they include what the library itself needs.
function(gyrowave_flags result place)
  if(IS_DIRECTORY "${place}")
    set(flags "-I${place}/include" "-L${place}/lib" "-L${place}/lib64"
        "-L${place}/lib/${CMAKE_LIBRARY_ARCHITECTURE}" -l${arg_LIBRARY})
    file(GLOB settings "${place}/lib*/lib${arg_LIBRARY}.settings") # HDF5 writes this
    if(settings AND "--static" IN_LIST ARGN)
      list(GET settings 0 settings)
      file(STRINGS "${settings}" lines REGEX "LDFLAGS:|Extra libraries:")
      string(REGEX MATCHALL " -[lL][^ ;]+" more "${lines}")
      list(TRANSFORM more STRIP)
      list(APPEND flags ${more})
    endif()
  else()
    cmake_path(GET place PARENT_PATH folder)
    cmake_path(GET place STEM LAST_ONLY module)
    set(path "${folder}" ${arg_BESIDE} ${module_path})
    list(JOIN path : path)
    execute_process(
      COMMAND "${CMAKE_COMMAND}" -E env "PKG_CONFIG_PATH=${path}" PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1
              PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 "${PKG_CONFIG_EXECUTABLE}" --cflags --libs ${ARGN}
              ${module}
      OUTPUT_VARIABLE flags ERROR_VARIABLE error RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
      message(FATAL_ERROR "pkg-config cannot use ${place}:\n${error}")
    endif()
    separate_arguments(flags UNIX_COMMAND "${flags}")
  endif()
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

# Sorts flags into the caller's `includes`, `options` and `libraries`. Libraries get their full
# paths, from which CMake makes the RPATH.
function(gyrowave_sort_flags)
  foreach(list includes options libraries folders)
    set(${list} "")
  endforeach()
  foreach(flag ${ARGN})
    if(flag MATCHES "^-L(.+)")
      list(APPEND folders "${CMAKE_MATCH_1}")
    endif()
  endforeach()
  foreach(flag ${ARGN})
    if(flag MATCHES "^-I(.+)")
      list(APPEND includes "${CMAKE_MATCH_1}")
    elseif(flag MATCHES "^-l(.+)")
      set(library NOTFOUND)
      if(NOT CMAKE_MATCH_1 IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES)
        find_library(library "${CMAKE_MATCH_1}" PATHS ${folders} NO_DEFAULT_PATH NO_CACHE)
      endif()
      if(NOT library)
        set(library "${flag}")
      endif()
      list(APPEND libraries "${library}")
    elseif(flag MATCHES "^(-Wl,|/)")
      list(APPEND libraries "${flag}")
    elseif(flag MATCHES "^-D")
      list(APPEND options "${flag}")
    elseif(flag MATCHES "^-(pthread|fopenmp)$")
      list(APPEND options "${flag}")
      list(APPEND libraries "${flag}")
    endif()
  endforeach()
  foreach(list includes options libraries)
    set(${list} "${${list}}" PARENT_SCOPE)
  endforeach()
endfunction()

# gyrowave_import(NAME ...) makes the target gyrowave::NAME, and sets NAME_place and NAME_header.
#
#   SETTINGS  the variables that may name its folder; if one does, nowhere else is tried
#   ARCHS     folders within that one, where a build in place keeps its files; may be patterns
#   HINTS     prefixes to try otherwise
#   MODULES   its names in pkg-config
#   BESIDE    a folder with the .pc files that it requires
#   HEADER    the header that tells how it was built
#   LIBRARY   its name for the linker, if it may come without a .pc file
#
# An installed gyrowave sets gyrowave_built_with_NAME, which comes before all of these.
function(gyrowave_import name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "HEADER;LIBRARY;BESIDE" "SETTINGS;ARCHS;HINTS;MODULES")
  gyrowave_setting(given ${arg_SETTINGS})
  list(GET arg_SETTINGS 0 setting)
  gyrowave_setting(module_path PKG_CONFIG_PATH)
  string(REPLACE : ";" module_path "${module_path}")
  list(APPEND module_path ${gyrowave_built_with_modules})
  if(EXISTS "${gyrowave_built_with_${name}}")
    set(place "${gyrowave_built_with_${name}}")
  elseif(given)
    cmake_path(ABSOLUTE_PATH given BASE_DIRECTORY "${CMAKE_SOURCE_DIR}")
    list(TRANSFORM arg_ARCHS PREPEND "${given}/")
    set(archs "")
    if(arg_ARCHS)
      file(GLOB archs ${arg_ARCHS})
    endif()
    # By some conventions NAME_DIR is the folder of the libraries, or of their CMake files.
    string(REGEX REPLACE "/(lib|lib64|(lib/|lib64/|share/)?cmake(/[^/]+)?)/?$" "" above "${given}")
    gyrowave_look_under(place ${archs} "${given}" "${above}")
    if(NOT place)
      file(GLOB builds RELATIVE "${given}" "${given}/*/include/${arg_HEADER}")
      set(advice "")
      if(builds AND NOT arg_LIBRARY)
        list(TRANSFORM builds REPLACE "/.*" "")
        list(JOIN builds ", " builds)
        set(advice " Set PETSC_ARCH to one of its builds: ${builds}.")
      endif()
      message(FATAL_ERROR "${given_name} is ${given}, which holds no ${name}.${advice}")
    endif()
  else()
    gyrowave_search(place)
    if(NOT place)
      message(FATAL_ERROR "${name} was not found. Set ${setting} to its folder, or see "
                          "docs/install.md for the packages.")
    endif()
  endif()

  file(REAL_PATH "${place}" place) # a link such as Debian's petsc-complex may later be turned
  gyrowave_flags(flags "${place}")
  gyrowave_sort_flags(${flags})
  if(libraries MATCHES "\\.a(;|$)")
    gyrowave_flags(flags "${place}" --static)
    gyrowave_sort_flags(${flags})
  endif()
  set(header NOTFOUND)
  find_file(header ${arg_HEADER} PATHS ${includes} NO_DEFAULT_PATH NO_CACHE)
  if(NOT header OR NOT libraries MATCHES "(^|;)/")
    message(FATAL_ERROR "The ${name} at ${place} lacks ${arg_HEADER} or its library. Set "
                        "${setting} to a complete one.")
  endif()

  add_library(gyrowave::${name} INTERFACE IMPORTED)
  foreach(folder ${includes})
    if(IS_DIRECTORY "${folder}")
      target_include_directories(gyrowave::${name} INTERFACE "${folder}")
    endif()
  endforeach()
  target_compile_options(gyrowave::${name} INTERFACE ${options})
  target_link_libraries(gyrowave::${name} INTERFACE ${libraries})
  message(STATUS "Found ${name}: ${place}")
  set(${name}_place "${place}" PARENT_SCOPE)
  set(${name}_header "${header}" PARENT_SCOPE)
endfunction()

# Sets `result` to the value of a macro in a header, without quotes; empty if it is not defined.
function(gyrowave_read_macro result header macro)
  set(pattern "^#[ \t]*define[ \t]+${macro}[ \t]+\"?([^\"]*)\"?")
  file(STRINGS "${header}" line REGEX "${pattern}" LIMIT_COUNT 1 ENCODING UTF-8)
  set(value "")
  if(line MATCHES "${pattern}")
    string(STRIP "${CMAKE_MATCH_1}" value)
  endif()
  set(${result} "${value}" PARENT_SCOPE)
endfunction()

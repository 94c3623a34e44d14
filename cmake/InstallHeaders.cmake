# Run at installation: puts the public headers of `source` into `headers_folder`. They are
# gyrowave.hpp, the released headers, and whatever those include. A released header that has moved
# is written here, as one that forwards to its new place.

cmake_policy(VERSION 3.22)

get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
get_filename_component(destination "${headers_folder}/gyrowave" ABSOLUTE BASE_DIR "${prefix}")

function(install_header file name)
  cmake_path(GET name PARENT_PATH subfolder)
  file(INSTALL "${file}" DESTINATION "${destination}/${subfolder}" MESSAGE_NEVER)
  set(CMAKE_INSTALL_MANIFEST_FILES "${CMAKE_INSTALL_MANIFEST_FILES}" PARENT_SCOPE)
endfunction()

set(done "")
set(pending gyrowave)
file(STRINGS "${source}/cmake/released_headers.txt" released REGEX "^[a-z]")
foreach(line ${released})
  string(REGEX MATCHALL "[^: ]+" names "${line}")
  if(line MATCHES :)
    list(POP_FRONT names name)
    list(GET names 0 new_name)
    list(TRANSFORM names REPLACE "(.+)" "#include \"gyrowave/\\1.hpp\"\n" OUTPUT_VARIABLE includes)
    string(JOIN "" text "// Kept for programs that use this path. See gyrowave/${new_name}.hpp.\n"
                "#pragma once\n\n" ${includes})
    file(CONFIGURE OUTPUT "${scratch}/${name}.hpp" CONTENT "@text@" @ONLY)
    install_header("${scratch}/${name}.hpp" ${name})
    list(APPEND done ${name})
  endif()
  list(APPEND pending ${names})
endforeach()

while(pending)
  list(POP_FRONT pending name)
  if(NOT name IN_LIST done)
    list(APPEND done ${name})
    install_header("${source}/include/gyrowave/${name}.hpp" ${name})
    file(STRINGS "${source}/include/gyrowave/${name}.hpp" includes REGEX "^#include \"gyrowave/")
    list(TRANSFORM includes REPLACE "^#include \"gyrowave/(.*)\\.hpp\".*" "\\1")
    list(APPEND pending ${includes})
  endif()
endwhile()
list(LENGTH done count)
message(STATUS "Installing: ${count} headers in $ENV{DESTDIR}${destination}")

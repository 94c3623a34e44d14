# Run at installation: packs `source`/postprocess into `folder`, as an archive that pip installs.
# A plain copy would not do, since pip writes into a folder that it builds from.

file(GLOB_RECURSE files RELATIVE "${source}" "${source}/postprocess/*")
list(FILTER files INCLUDE REGEX "^postprocess/(src/|[^/]+$)")
list(FILTER files EXCLUDE REGEX "/\\.|__pycache__|\\.egg-info")

get_filename_component(prefix "${CMAKE_INSTALL_PREFIX}/" ABSOLUTE)
get_filename_component(archive "${folder}/postprocess.tar.gz" ABSOLUTE BASE_DIR "${prefix}")
message(STATUS "Installing: $ENV{DESTDIR}${archive}")
get_filename_component(staged "$ENV{DESTDIR}${archive}" ABSOLUTE)
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar czf "${staged}" ${files}
                WORKING_DIRECTORY "${source}" COMMAND_ERROR_IS_FATAL ANY)
file(CHMOD "${staged}" PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
list(APPEND CMAKE_INSTALL_MANIFEST_FILES "${archive}")

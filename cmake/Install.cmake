# What `cmake --install` installs, in two components: the program, and what links the library.

include(CMakePackageConfigHelpers)

set(data_folder ${CMAKE_INSTALL_DATADIR}/gyrowave)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gyrowave)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
# PETSc and HDF5 often lie outside the loader's own path. The build takes the same RPATH, or CMake
# would pad it with an empty entry, which means the working folder.
set_target_properties(gyrowave PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
                      BUILD_WITH_INSTALL_RPATH ON)
install(TARGETS gyrowave)
install(DIRECTORY input/ DESTINATION ${data_folder}/examples)
install(DIRECTORY jobscripts DESTINATION ${data_folder})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(CODE "set(source [==[${PROJECT_SOURCE_DIR}]==])\nset(folder [==[${data_folder}]==])")
install(SCRIPT cmake/PythonArchive.cmake)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
install(TARGETS gyrowave_library gyrowave_app EXPORT gyrowaveTargets)
install(CODE "set(source [==[${PROJECT_SOURCE_DIR}]==])
  set(scratch [==[${PROJECT_BINARY_DIR}/forwarding]==])
  set(headers_folder [==[${CMAKE_INSTALL_INCLUDEDIR}]==])")
install(SCRIPT cmake/InstallHeaders.cmake)
install(EXPORT gyrowaveTargets NAMESPACE gyrowave:: DESTINATION ${package_folder})

set(package ${PROJECT_BINARY_DIR}/package)
configure_file(cmake/gyrowaveConfig.cmake.in ${package}/gyrowaveConfig.cmake @ONLY)
write_basic_package_version_file(${package}/gyrowaveConfigVersion.cmake
                                 COMPATIBILITY SameMinorVersion)
install(FILES ${package}/gyrowaveConfig.cmake ${package}/gyrowaveConfigVersion.cmake
              cmake/Dependencies.cmake cmake/Locate.cmake DESTINATION ${package_folder})

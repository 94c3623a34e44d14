# `cpack` makes two Debian packages of a build on Debian's libraries: gyrowave and libgyrowave-dev.

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "The gyrowave developers")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME gyrowave)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
    "Bands, Chern numbers, Wannier functions, lattice models, edge modes and waves.
For the figures, install /usr/share/gyrowave/postprocess.tar.gz with pip.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS python3-venv)

string(REPLACE 32 "" suffix ${gyrowave_petsc_index_bits})
set(flavour ${suffix}-complex${gyrowave_petsc_version})
set(depends "gyrowave (= ${PROJECT_VERSION})" libpetsc${flavour}-dev libslepc${flavour}-dev
    libopenmpi-dev libhdf5-openmpi-dev libfftw3-dev libopenblas-dev liblapacke-dev libeigen3-dev
    libfmt-dev nlohmann-json3-dev libtomlplusplus-dev libcli11-dev pkg-config)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libgyrowave-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The static libraries, their headers and a CMake package.")
list(JOIN depends ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_RECOMMENDS "cmake, g++, make")

include(CPack)

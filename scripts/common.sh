# shellcheck shell=bash
# What the scripts share. Source it; it moves to the top of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

BUILD=${GYROWAVE_BUILD:-build}
VENV=${GYROWAVE_VENV:-.venv}
CORES=$(nproc)
RANKS=${GYROWAVE_RANKS:-$((CORES < 4 ? CORES : 4))}

export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
# Open MPI counts physical cores and refuses root; nproc counts threads, and containers run as root.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
if [ "$(id -u)" = 0 ]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

MISSING=()

# need "PACKAGES" PROBE...: notes the Debian packages as missing if the probe fails.
need() {
  local packages
  read -ra packages <<<"$1"
  shift
  "$@" >/dev/null 2>&1 || MISSING+=("${packages[@]}")
}

install_missing() {
  [ ${#MISSING[@]} -gt 0 ] || return 0
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  if ! command -v apt-get >/dev/null || ! command -v "${as_root[0]:-apt-get}" >/dev/null; then
    echo "Load modules for these Debian packages, or have them installed: ${MISSING[*]}" >&2
    return 1
  fi
  echo "Installing ${MISSING[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${MISSING[@]}"
  MISSING=()
}

has_header() { echo "#include <$1>" | "${CXX:-c++}" -x c++ -std=c++20 -E -; }

has_cmake_package() {
  local folder status=0
  folder=$(mktemp -d)
  printf 'cmake_minimum_required(VERSION 3.22)\nproject(probe CXX)\nfind_package(%s REQUIRED)\n' \
    "$1" >"$folder/CMakeLists.txt"
  cmake -S "$folder" -B "$folder/build" || status=1
  rm -rf "$folder"
  return $status
}

# has_complex petsc|slepc ROOT: a module names it, or Debian's or pkg-config's build is complex.
has_complex() {
  [ -n "$2" ] || [ -d "/usr/lib/${1}dir/$1-complex/include" ] ||
    { pkg-config --exists "$1" &&
      grep -q PETSC_USE_COMPLEX "$(pkg-config --variable=includedir petsc)/petscconf.h"; }
}

has_parallel_hdf5() {
  pkg-config --exists hdf5-openmpi || pkg-config --exists hdf5-mpich ||
    grep -q '^#define H5_HAVE_PARALLEL' "$(pkg-config --variable=includedir hdf5)/H5pubconf.h"
}

# Installs only what cannot be found, so that a cluster's modules are used as they are.
install_dependencies() {
  need g++ command -v "${CXX:-c++}"
  need make command -v make
  need cmake command -v cmake
  need pkg-config command -v pkg-config
  need "python3 python3-venv" python3 -c "import ensurepip"
  install_missing
  need "libopenmpi-dev openmpi-bin" command -v mpicxx
  need libpetsc-complex-dev has_complex petsc "${PETSC_DIR:-}"
  need libslepc-complex-dev has_complex slepc "${SLEPC_DIR:-}"
  need libhdf5-openmpi-dev has_parallel_hdf5
  need libfftw3-dev pkg-config --exists fftw3
  [ -n "${MKLROOT:-}" ] || need libopenblas-dev pkg-config --exists openblas
  need liblapacke-dev has_header lapacke.h
  need libeigen3-dev has_cmake_package Eigen3
  need libfmt-dev has_cmake_package fmt
  need nlohmann-json3-dev has_cmake_package nlohmann_json
  need libtomlplusplus-dev has_cmake_package tomlplusplus
  need libcli11-dev has_cmake_package CLI11
  need libgtest-dev has_cmake_package GTest
  install_missing
}

# install_python [EXTRAS]: the package in postprocess/, in a virtual environment.
install_python() {
  [ -x "$VENV/bin/pip" ] || python3 -m venv "$VENV"
  local stamp="$VENV/installed${1:-}"
  if ! cmp -s postprocess/pyproject.toml "$stamp"; then
    "$VENV/bin/pip" install --quiet --disable-pip-version-check --editable "./postprocess${1:-}"
    cp postprocess/pyproject.toml "$stamp"
  fi
}

configure() {
  # A new build folder compiles whole folders at once, which is much quicker from nothing.
  [ -f "$BUILD/CMakeCache.txt" ] || set -- -DCMAKE_UNITY_BUILD=ON "$@"
  cmake -S . -B "$BUILD" --log-level=WARNING "$@"
}
build() { cmake --build "$BUILD" --parallel "$CORES" --target "$@"; }
launch() { mpirun -n "$RANKS" "$BUILD/gyrowave" "$@"; }
plot() { "$VENV/bin/gyrowave-plot" "$@"; }

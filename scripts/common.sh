# shellcheck shell=bash
# What the scripts share. Source it; it moves to the top of the repository.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

BUILD=${GYROWAVE_BUILD:-build}
VENV=${GYROWAVE_VENV:-.venv}
CORES=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc) # it would obey those
RANKS=${GYROWAVE_RANKS:-$((CORES < 4 ? CORES : 4))}

export OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
# Open MPI counts physical cores and refuses root; nproc counts threads, and containers run as root.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
if [ "$(id -u)" = 0 ]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

MISSING=()
SKIPPED=""

# need "PACKAGES" PROBE...: notes the Debian packages as missing if the probe fails.
need() {
  local packages
  read -ra packages <<<"$1"
  shift
  "$@" >/dev/null 2>&1 || MISSING+=("${packages[@]}")
}

# Root can install, and so can a user of sudo. Only an administrator is asked for a password.
can_install() {
  command -v apt-get >/dev/null || return 1
  [ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null ||
    { [ -t 0 ] && [[ " $(id -nG) " =~ \ (sudo|wheel|admin)\  ]] && sudo -v; }
}

apt_line() { echo "  sudo apt-get install --no-install-recommends ${MISSING[*]}"; }

# Installs the packages noted as missing, or ends the script with the command that would.
install_missing() {
  [ ${#MISSING[@]} -gt 0 ] || return 0
  if ! can_install; then
    echo "Packages are missing. Load modules for them (see docs/install.md), or have them installed:"
    apt_line
    exit 1
  fi >&2
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "Installing ${MISSING[*]}"
  "${as_root[@]}" apt-get update -qq || exit 1
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${MISSING[@]}" || exit 1
  MISSING=()
}

# install_or_skip WHAT: as install_missing, but a user who cannot install is told that WHAT is
# skipped, and the function fails. CI never skips.
install_or_skip() {
  if [ ${#MISSING[@]} = 0 ] || [ -n "${CI:-}" ] || can_install; then
    install_missing
  else
    SKIPPED+="${SKIPPED:+, }$1"
    echo "Skipping $1, for want of:"
    apt_line
    MISSING=()
    return 1
  fi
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

has_library() { [ -z "$(LD_PRELOAD=$1 env true 2>&1)" ]; }

# is_named SETTING...: the environment or the build folder names a library's place. CMake, which
# says what is wrong with it, is then the judge.
is_named() {
  local name
  for name in "$@"; do
    if [ -n "${!name:-}" ] || grep -qsE "^(GYROWAVE_LAST_)?$name:[A-Z]+=." "$BUILD/CMakeCache.txt"; then
      return 0
    fi
  done
  return 1
}

# with_petsc FILE: PETSc has built a library into its own prefix.
with_petsc() { [ -n "${PETSC_DIR:-}" ] && [ -e "$PETSC_DIR/${PETSC_ARCH:-}/include/$1" ]; }

# has_complex petsc|slepc: Debian's or pkg-config's build is complex.
has_complex() {
  [ -d "/usr/lib/${1}dir/$1-complex/include" ] ||
    { pkg-config --exists "$1" &&
      grep -q PETSC_USE_COMPLEX "$(pkg-config --variable=includedir petsc)/petscconf.h"; }
}

has_petsc() { is_named PETSC_DIR || has_complex petsc; }
has_slepc() { is_named SLEPC_DIR PETSC_DIR || has_complex slepc; }
has_fftw() { is_named FFTW_ROOT FFTW_DIR || with_petsc fftw3.h || pkg-config --exists fftw3; }

has_parallel_hdf5() {
  is_named HDF5_ROOT HDF5_DIR || with_petsc H5pubconf.h || command -v h5pcc ||
    pkg-config --exists hdf5-openmpi || pkg-config --exists hdf5-mpich ||
    grep -q '^#define H5_HAVE_PARALLEL' "$(pkg-config --variable=includedir hdf5)/H5pubconf.h"
}

# Notes only what cannot be found, so that a cluster's modules are used as they are.
need_for_program() {
  need g++ command -v "${CXX:-c++}"
  need make command -v make
  need cmake command -v cmake
  need pkg-config command -v pkg-config
  need "python3 python3-venv" python3 -c "import ensurepip"
  # The probes below use these tools. A user who cannot install gets one list of everything.
  if [ ${#MISSING[@]} -gt 0 ] && can_install; then install_missing; fi
  need "libopenmpi-dev openmpi-bin" command -v mpicxx
  need libpetsc-complex-dev has_petsc
  need libslepc-complex-dev has_slepc
  need libhdf5-openmpi-dev has_parallel_hdf5
  need libfftw3-dev has_fftw
  [ -n "${MKLROOT:-}" ] || need libopenblas-dev pkg-config --exists openblas
  [ -n "${MKLROOT:-}" ] || need liblapacke-dev has_header lapacke.h
  need libeigen3-dev has_cmake_package Eigen3
  need libfmt-dev has_cmake_package fmt
  need nlohmann-json3-dev has_cmake_package nlohmann_json
  need libtomlplusplus-dev has_cmake_package tomlplusplus
  need libcli11-dev has_cmake_package CLI11
}

need_slurm() {
  PATH=$PATH:/usr/sbin:/sbin
  need slurmctld command -v slurmctld
  need slurmd command -v slurmd
  need slurm-client command -v sbatch
  need munge command -v munged
  need libnss-wrapper has_library libnss_wrapper.so
}

# Installs what the program and its tests are built from, and whatever else is noted as missing.
install_dependencies() {
  need_for_program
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

# What is available on the machine, or the container's limit if that is less.
gigabytes_of_memory() {
  cat /proc/meminfo /sys/fs/cgroup/memory.max 2>/dev/null | awk '
    /^MemAvailable:/ { bytes = $2 * 1024 }
    /^[0-9]+$/ && $1 < bytes { bytes = $1 }
    END { printf "%d\n", bytes / 1e9 }' || true
}

configure() {
  # A new build folder compiles whole folders at once, which is much quicker from nothing, and
  # needs GoogleTest only once a script asks for the tests.
  if [ ! -f "$BUILD/CMakeCache.txt" ]; then
    set -- -DCMAKE_UNITY_BUILD=ON -DGYROWAVE_TESTS=OFF "$@"
    # Still larger units are quicker on a few cores, but take about 3 GB each.
    if [ "$CORES" -le 4 ] && [ "$(gigabytes_of_memory)" -ge $((4 * CORES)) ]; then
      set -- -DGYROWAVE_UNIT_FILES=56 "$@"
    fi
  fi
  cmake -S . -B "$BUILD" --log-level=WARNING "$@"
}
build() { cmake --build "$BUILD" --parallel "$CORES" --target "$@"; }
launch() { mpirun -n "$RANKS" "$BUILD/gyrowave" "$@"; }
plot() { "$VENV/bin/gyrowave-plot" "$@"; }

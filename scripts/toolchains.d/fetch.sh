# shellcheck shell=bash
# Gets compilers and libraries for scripts/toolchains. They go under $WORK, apart from Debian's own
# packages, so the machine's default toolchain stays as it is. Each step is done once.

# from_pypi NAME PACKAGE...: installs the packages into the virtual environment $WORK/NAME.
from_pypi() {
  local folder=$WORK/$1
  shift
  [ ! -e "$folder/done" ] || return 0
  python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
  touch "$folder/done"
}

# from_debian NAME SUITE ARCHITECTURE PACKAGE...: unpacks the packages under $WORK/NAME. They come
# from the machine's Debian mirror, but may be of another release or processor.
from_debian() {
  local folder=$WORK/$1 suite=$2 architecture=$3 mirror package
  shift 3
  [ ! -e "$folder/done" ] || return 0
  # shellcheck disable=SC2016 # apt expands it
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  mkdir -p "$folder/apt/lists/partial"
  echo "deb $mirror $suite main" >"$folder/apt/sources.list"
  touch "$folder/apt/status"
  local options=(-qq -o "Dir::Etc::SourceList=$folder/apt/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$folder/apt/lists" -o "Dir::State::status=$folder/apt/status"
    -o "Dir::Cache=$folder/apt" -o "APT::Architecture=$architecture"
    -o "APT::Architectures=$architecture" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${options[@]}" update
  (cd "$folder/apt" && apt-get "${options[@]}" download "$@")
  for package in "$folder"/apt/*.deb; do dpkg-deb --extract "$package" "$folder"; done
  touch "$folder/done"
}

# name_mkl_libraries FOLDER: PyPI's MKL has only numbered libraries, which a linker does not look for.
name_mkl_libraries() {
  local library
  for library in "$1"/libmkl_*.so.*; do ln -sf "$library" "${library%.so.*}.so"; done
}

# newest_source NAME: unpacks PyPI's newest source of PETSc or SLEPc as $WORK/NAME-source.
newest_source() {
  rm -rf "${WORK:?}/$1-source"
  mkdir -p "$WORK/$1-source"
  "$WORK/newest-tools/bin/pip" download --quiet --disable-pip-version-check --no-deps \
    --no-build-isolation --no-binary "$1" --dest "$WORK/$1-source" "$1"
  tar -xf "$WORK/$1-source/$1"-*.tar.gz -C "$WORK/$1-source" --strip-components 1
}

# build_petsc MKL_FOLDER: the newest PETSc and SLEPc, on MPICH and MKL, in $WORK/petsc. With strict
# error codes, returning a plain 0 to PETSc does not compile.
build_petsc() {
  local prefix=$WORK/petsc
  [ ! -e "$prefix/done" ] || return 0
  echo "Building PETSc and SLEPc; the log is $prefix.log"
  newest_source petsc
  newest_source slepc
  (
    unset PETSC_DIR PETSC_ARCH SLEPC_DIR
    cd "$WORK/petsc-source"
    python3 ./configure --prefix="$prefix" --with-scalar-type=complex \
      --with-strict-petscerrorcode --with-cc=mpicc.mpich --with-cxx=mpicxx.mpich --with-fc=0 \
      --with-mpiexec=mpiexec.mpich --with-debugging=0 --with-x=0 COPTFLAGS=-O0 \
      --with-make-np="$CORES" \
      --with-blaslapack-lib="-Wl,-rpath,$1 -L$1 -lmkl_intel_lp64 -lmkl_sequential -lmkl_core"
    make all install
    cd "$WORK/slepc-source"
    export PETSC_DIR=$prefix SLEPC_DIR=$PWD
    python3 ./configure --prefix="$prefix"
    make all install
  ) >"$prefix.log" 2>&1
  touch "$prefix/done"
}

"""Configures the project on mock libraries, in one build folder, as a user who tries again."""

from collections.abc import Callable
from pathlib import Path

import pytest
from commands import SOURCE, run, write

Configure = Callable[..., str]
SUITABLE = ("USE_COMPLEX", "USE_REAL_DOUBLE")
SETTINGS = [
    "PETSC_DIR",
    "PETSC_ARCH",
    "SLEPC_DIR",
    "HDF5_ROOT",
    "HDF5_DIR",
    "FFTW_ROOT",
    "FFTW_DIR",
]


def library(prefix: Path, name: str, header: str, macros: dict[str, object]) -> Path:
    write(prefix / "include" / header, "".join(f"#define {k} {v}\n" for k, v in macros.items()))
    write(prefix / f"lib/lib{name}.so")
    return prefix


def pc_file(prefix: Path, name: str, flags: str = "", requires: str = "") -> Path:
    write(
        prefix / f"lib/pkgconfig/{name}.pc",
        f"Name: {name}\nDescription: a mock\nVersion: 3.20.0\nRequires: {requires}\n"
        f'Cflags: "-I{prefix}/include" {flags}\nLibs: "-L{prefix}/lib" -l{name.lower()}\n',
    )
    return prefix


def petsc(root: Path, arch: str = "", macros: tuple[str, ...] = SUITABLE, minor: int = 20) -> Path:
    version = f"#define PETSC_VERSION_MAJOR   3\n#define PETSC_VERSION_MINOR   {minor}\n"
    write(root / "include/petscversion.h", version)
    values = {f"PETSC_{macro}": 1 for macro in macros} | {"PETSC_DIR": f'"{root}"'}
    library(root / arch, "petsc", "petscconf.h", values | {"PETSC_ARCH": f'"{arch}"'})
    pc_file(root / arch, "PETSc", f'"-I{root}/include"')
    return root


def slepc(root: Path, petsc_root: Path, arch: str = "") -> Path:
    macros = {"SLEPC_PETSC_DIR": f'"{petsc_root}"', "SLEPC_PETSC_ARCH": f'"{arch}"'}
    pc_file(library(root / arch, "slepc", "slepcconf.h", macros), "SLEPc", requires="PETSc")
    return root


def hdf5(prefix: Path, parallel: bool = True) -> Path:
    return library(prefix, "hdf5", "H5pubconf.h", {"H5_HAVE_PARALLEL": 1} if parallel else {})


@pytest.fixture(scope="module")
def build(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("configure")


@pytest.fixture
def mocks(tmp_path: Path) -> Path:
    return tmp_path.resolve() / "some software"


@pytest.fixture
def configure(build: Path, mocks: Path, monkeypatch: pytest.MonkeyPatch) -> Configure:
    """Returns CMake's messages, unwrapped. `keep` leaves the last call's settings in the cache."""
    for name in [*SETTINGS, "PKG_CONFIG_PATH"]:
        monkeypatch.delenv(name, raising=False)
    # Whatever a test does not name is one of these, and not the machine's own.
    usual = mocks / "usual"
    slepc(petsc(usual), usual)
    pc_file(library(usual, "fftw3", "fftw3.h", {}), "fftw3")
    monkeypatch.setenv("PKG_CONFIG_PATH", str(usual / "lib/pkgconfig"))
    hdf5(usual)

    def call(*options: str, keep: bool = False, **keywords: object) -> str:
        forget = [] if keep else [f"-U*{name}" for name in SETTINGS]
        command = ["cmake", "-S", SOURCE, "-B", build, "-G", "Unix Makefiles"]
        return " ".join(
            run(*command, "-DGYROWAVE_TESTS=OFF", *forget, *options, **keywords).split()
        )

    return call


def linked(build: Path) -> str:
    return (build / "CMakeFiles/gyrowave.dir/link.txt").read_text()


def links(build: Path, prefix: Path, name: str) -> bool:
    """CMake links a shared library that has no SONAME, as the mocks do, by -L and -l."""
    return f'-L"{prefix}/lib"' in linked(build) and f" -l{name} " in linked(build)


def test_pkg_config_finds_petsc_and_what_it_built(
    configure: Configure, build: Path, mocks: Path
) -> None:
    configure()
    for name in ["petsc", "slepc", "hdf5", "fftw3"]:
        assert links(build, mocks / "usual", name)


def test_builds_in_place_are_found_and_remembered(
    configure: Configure, build: Path, mocks: Path
) -> None:
    root = petsc(mocks / "petsc", "complex")
    petsc(root, "real", ("USE_REAL_DOUBLE",))
    names = {"PETSC_DIR": root, "SLEPC_DIR": slepc(mocks / "slepc", root, "complex")}
    names["HDF5_ROOT"] = mocks / "usual"
    assert "Set PETSC_ARCH to one of its builds: complex, real" in configure(fails=True, **names)
    assert "has real scalars" in configure(keep=True, fails=True, PETSC_ARCH="real", **names)
    configure(keep=True, PETSC_ARCH="complex", **names)
    configure(keep=True)
    assert links(build, root / "complex", "petsc")
    assert links(build, mocks / "slepc/complex", "slepc")


def test_options_name_prefixes_and_override_the_environment(
    configure: Configure, build: Path, mocks: Path
) -> None:
    root = petsc(mocks / "petsc")
    library(mocks / "fftw", "fftw3", "fftw3.h", {})
    configure(
        f"-DPETSC_DIR={root}",
        f"-DSLEPC_DIR={slepc(mocks / 'slepc', root)}",
        f"-DHDF5_DIR={hdf5(mocks / 'hdf5')}/share/cmake/hdf5",
        FFTW_DIR=mocks / "fftw/lib",
        PETSC_DIR=mocks / "usual",
        PETSC_ARCH="left-over",
    )
    for folder, name in [
        ("petsc", "petsc"),
        ("slepc", "slepc"),
        ("hdf5", "hdf5"),
        ("fftw", "fftw3"),
    ]:
        assert links(build, mocks / folder, name)
    assert "usual" not in linked(build)


def test_h5pcc_leads_to_a_static_hdf5_and_what_it_needs(
    configure: Configure, build: Path, mocks: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (mocks / "usual/include/H5pubconf.h").unlink()
    prefix = hdf5(mocks / "hdf5")
    (prefix / "lib/libhdf5.so").rename(prefix / "lib/libhdf5.a")
    write(prefix / "lib/libhdf5.settings", "   Extra libraries: -lsqueeze -lm\n")
    monkeypatch.setenv("PATH", str(write(prefix / "bin/h5pcc", mode=0o755).parent), prepend=":")
    configure()
    assert f"{prefix}/lib/libhdf5.a" in linked(build)
    assert "-lsqueeze" in linked(build)


@pytest.mark.parametrize(
    ("macros", "minor", "message"),
    [
        (("USE_REAL_DOUBLE",), 20, "has real scalars"),
        (("USE_COMPLEX", "USE_REAL_SINGLE"), 20, "is not in double precision"),
        ((*SUITABLE, "HAVE_MPIUNI"), 20, "was built without MPI"),
        (SUITABLE, 17, "is version 3.17"),
    ],
)
def test_an_unsuitable_petsc_is_refused(
    configure: Configure, mocks: Path, macros: tuple[str, ...], minor: int, message: str
) -> None:
    assert message in configure(fails=True, PETSC_DIR=petsc(mocks / "petsc", "", macros, minor))


@pytest.mark.parametrize("name", [name for name in SETTINGS if name != "PETSC_ARCH"])
def test_a_setting_that_leads_nowhere_is_refused(
    configure: Configure, mocks: Path, name: str
) -> None:
    assert f"{name} is {mocks}, which holds no" in configure(fails=True, **{name: mocks})


def test_a_slepc_on_another_petsc_is_refused(configure: Configure, mocks: Path) -> None:
    wide = petsc(mocks / "petsc", macros=(*SUITABLE, "USE_64BIT_INDICES"))
    assert f"built on another PETSc, in {mocks}/usual" in configure(fails=True, PETSC_DIR=wide)


def test_a_serial_hdf5_is_refused(configure: Configure, mocks: Path) -> None:
    assert "is serial" in configure(fails=True, HDF5_ROOT=hdf5(mocks / "hdf5", parallel=False))

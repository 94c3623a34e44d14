"""Installs and packages the build whose program the environment variable GYROWAVE names."""

import math
import os
import re
import shutil
import tarfile
from pathlib import Path

import pytest
from commands import SOURCE, run

EXAMPLE = Path(__file__).parent / "chern"
# New headers that released ones include: their types have moved there, or have such members.
PARTS_OF_RELEASED_HEADERS = [
    "banded/balance",
    "bands/crystal_solver",
    "crystal/space_group",
    "evolve/grid/cache",
    "evolve/grid/split_field",
    "evolve/integrators/second_order",
    "evolve/lattice/split_stencil",
    "evolve/monitors/recorder",
    "evolve/schedule",
    "evolve/storage/snapshots",
    "job/job",
    "strip/result",
]


@pytest.fixture(scope="module")
def build() -> Path:
    if not os.environ.get("GYROWAVE"):
        pytest.fail("set GYROWAVE to the program in a build, or use scripts/test", pytrace=False)
    return Path(os.environ["GYROWAVE"]).resolve().parent


@pytest.fixture(scope="module")
def prefix(build: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """An installation that has since been moved."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", build, "--prefix", "first", cwd=folder)
    return (folder / "first").rename(folder / "moved here")


def test_the_installed_program_runs_an_installed_example(prefix: Path, tmp_path: Path) -> None:
    case = prefix / "share/gyrowave/examples/haldane.toml"
    run("mpirun", "-n", "2", prefix / "bin/gyrowave", "run", case, "-o", "out", cwd=tmp_path)
    assert (tmp_path / "out/bands.h5").is_file()


def test_nothing_installed_leads_back_to_the_checkout(prefix: Path, build: Path) -> None:
    texts = [path.read_text() for path in prefix.glob("lib*/**/cmake/gyrowave/*")]
    assert texts
    dynamic = run("readelf", "--dynamic", prefix / "bin/gyrowave")
    for text in [*texts, dynamic.replace(str(prefix), "")]:
        assert f"{SOURCE}/" not in text
        assert str(build) not in text
    for path in re.findall(r"Library r(?:un)?path: \[(.*)\]", dynamic):
        assert all(folder.startswith("/") for folder in path.split(":"))


def test_the_shared_files_are_installed(prefix: Path) -> None:
    for ours, theirs in [("input", "gyrowave/examples"), ("jobscripts", "gyrowave/jobscripts")]:
        names = {path.name for path in (SOURCE / ours).iterdir()}
        assert {path.name for path in (prefix / "share" / theirs).iterdir()} == names
    for name in ["LICENSE", "CITATION.cff", "README.md", "docs/install.md"]:
        assert (prefix / "share/doc/gyrowave" / name).is_file()
    with tarfile.open(prefix / "share/gyrowave/postprocess.tar.gz") as archive:
        packed = set(archive.getnames())
    wanted = [SOURCE / "postprocess/pyproject.toml", *SOURCE.glob("postprocess/src/**/*.py")]
    assert packed >= {str(path.relative_to(SOURCE)) for path in wanted}


def test_an_outside_program_gets_the_chern_numbers(prefix: Path, tmp_path: Path) -> None:
    """Despite another -march, an older standard, and an environment that names another PETSc."""
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    options = [f"-DCMAKE_PREFIX_PATH={prefix}", "-DCMAKE_CXX_STANDARD=14"]
    run("cmake", "-B", "build", *options, cwd=tmp_path, CXXFLAGS="-march=native", PETSC_DIR="/none")
    run("cmake", "--build", "build", cwd=tmp_path)
    assert run("mpirun", "-n", "2", tmp_path / "build/chern").split() == ["0", "1", "-2", "3"]


def test_the_front_door_leads_from_a_crystal_to_waves(prefix: Path, tmp_path: Path) -> None:
    shutil.copytree(EXAMPLE.with_name("tour"), tmp_path, dirs_exist_ok=True)
    run("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    printed = run(tmp_path / "build/tour", cwd=tmp_path)
    chern, error, velocity, centre = (float(line.split()[-1]) for line in printed.splitlines())
    assert [chern, round(error, 2), round(velocity, 3), round(centre, 1)] == [1, 0.11, 0.078, -17.2]


def test_every_released_header_is_there_and_no_other_internal_one(prefix: Path) -> None:
    """scripts/toolchains builds the release's own tests against these."""
    headers = prefix / "include/gyrowave"
    installed = {str(path.relative_to(headers).with_suffix("")) for path in headers.rglob("*.hpp")}
    table = re.sub("#.*", "", (SOURCE / "cmake/released_headers.txt").read_text())
    released = re.findall(r"^[\w/]+", table, re.MULTILINE)
    assert len(released) >= 158
    assert installed == {*re.findall(r"[\w/]+", table), "gyrowave", *PARTS_OF_RELEASED_HEADERS}


def test_a_program_of_the_first_release_still_runs(prefix: Path, tmp_path: Path) -> None:
    shutil.copytree(EXAMPLE.with_name("released"), tmp_path, dirs_exist_ok=True)
    table = (SOURCE / "cmake/released_headers.txt").read_text()
    names = re.findall(r"^[a-z][\w/]+", table, re.MULTILINE)
    (tmp_path / "every_header.hpp").write_text(
        "".join(f"#include <gyrowave/{name}.hpp>\n" for name in names)
    )
    run("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    modes, frequency, stored = run(tmp_path / "build/released", cwd=tmp_path).split()
    assert (modes, stored) == ("3", "1")
    assert float(frequency) == pytest.approx((4 - 2 - 2**0.5) ** 0.5 / (2 * math.pi), abs=1e-6)


def test_the_citation_has_the_programs_version(prefix: Path) -> None:
    (version,) = re.findall(r"^version: (.+)$", (SOURCE / "CITATION.cff").read_text(), re.MULTILINE)
    assert f"gyrowave {version}" in run(prefix / "bin/gyrowave", "--version")


def test_debian_packages(build: Path, tmp_path: Path) -> None:
    run("cpack", "-B", tmp_path, cwd=build)
    (program,) = tmp_path.glob("gyrowave_*.deb")
    (library,) = tmp_path.glob("libgyrowave-dev_*.deb")

    def depends(package: Path) -> list[str]:
        return [item.split()[0] for item in run("dpkg-deb", "-f", package, "Depends").split(",")]

    needed = depends(program)
    for start in ["openmpi-bin", "libpetsc", "libslepc", "libhdf5-openmpi", "libfftw3"]:
        assert any(name.startswith(start) for name in needed), start
    assert not [name for name in needed if name.endswith("-dev")]
    # The build itself used these, so a wrong name is one that is not installed.
    ours, *others = depends(library)
    assert ours == "gyrowave"
    states = run("dpkg-query", "--show", "--showformat=${db:Status-Status}\n", *others)
    assert set(states.split()) == {"installed"}

    for package, files in [
        (program, ["bin/gyrowave", "share/doc/gyrowave/LICENSE", "postprocess.tar.gz"]),
        (library, ["libgyrowave.a", "libgyrowave_app.a", "gyrowaveConfig.cmake", "core/types.hpp"]),
    ]:
        contents = run("dpkg-deb", "--contents", package)
        for name in files:
            assert re.search(rf"root/root .* \./usr/(.*/)?{name}$", contents, re.MULTILINE), name

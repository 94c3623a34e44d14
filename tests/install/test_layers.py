"""Which folders of the library may know of which: see docs/architecture.md."""

import functools
import re

import pytest
from commands import SOURCE

HEADERS = SOURCE / "include/gyrowave"
LATTICE_MODELS = ["model/", "wannier/", "strip/lattice/", "evolve/lattice/", "evolve/settings"]


@functools.cache
def included_by(path):
    """The headers that a file includes, directly or not."""
    direct = re.findall(r'^#include "gyrowave/(.*)"', path.read_text(), re.MULTILINE)
    return set(direct).union(*(included_by(HEADERS / name) for name in direct))


def known_to(folder):
    files = [*(HEADERS / folder).rglob("*.hpp"), *(SOURCE / "src" / folder).rglob("*.cpp")]
    assert files
    return set().union(*map(included_by, files))


@pytest.mark.parametrize(
    "folder",
    [
        "job",
        "strip/modes",
        "strip/sweep",
        "evolve/grid",
        "evolve/loop",
        "evolve/monitors",
        "evolve/storage",
    ],
)
def test_what_solvers_share_knows_no_lattice_model(folder):
    assert [name for name in known_to(folder) if name.startswith(tuple(LATTICE_MODELS))] == []


def test_the_banded_eigensolver_knows_no_strip():
    assert {name.split("/")[0] for name in known_to("banded")} == {"banded", "core", "parallel"}


def test_no_stage_knows_the_application_and_only_old_programs_the_adapters():
    for folder in (path.name for path in HEADERS.iterdir() if path.is_dir()):
        forbidden = {"compat": (), "app": ("compat/",)}.get(folder, ("compat/", "app/"))
        assert [name for name in known_to(folder) if name.startswith(forbidden)] == [], folder

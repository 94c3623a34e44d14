"""Wilson loops of chosen bands, valleys and rotation eigenvalues, in the shipped cases."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

from gyrowave import Result, figures
from gyrowave.cli import main

INPUT = Path(__file__).parents[2] / "input"
COARSE = ("bands.resolution=8", "bands.mesh=12", "bands.path_points=8")


@pytest.fixture(scope="module")
def valley(run: Callable[..., Result]) -> Result:
    return run(INPUT / "valley.toml", *COARSE)


@pytest.fixture(scope="module")
def wu_hu(run: Callable[..., Result]) -> Result:
    return run(INPUT / "wu_hu.toml", *COARSE)


def test_every_array_has_named_dimensions(valley: Result, wu_hu: Result) -> None:
    for result in (valley, wu_hu):
        assert [name for name, array in result.bands.items() if "axis0" in array.dims] == []


def test_the_valley_crystal_has_its_gap_and_opposite_valleys(valley: Result) -> None:
    summary = valley.summary["bands"]
    gap = summary["gaps"][0]
    assert (gap["low"], gap["high"]) == pytest.approx((0.244, 0.272), abs=5e-4)
    (entry,) = summary["valleys"]
    assert entry["bands"] == [1]
    assert entry["chern"] == pytest.approx([0.2745, -0.2745], abs=1e-3)
    stored = valley.bands["valleys/chern"]
    assert stored[0].tolist() == entry["chern"]
    assert stored.coords["valley"].tolist() == ["K", "K′"]


def test_wu_and_hus_d_modes_lie_below_the_p_modes(wu_hu: Result) -> None:
    rotation = wu_hu.summary["bands"]["rotation"]
    assert (rotation["order"], rotation["centre"]) == (6, [0, 0])
    assert [level["m"] for level in rotation["points"][0]["levels"]] == [[0], [-2, 2], [-1, 1]]
    stored = wu_hu.bands["rotation/eigenvalues"]
    assert stored.coords["symmetry_point"].tolist() == ["Γ", "M", "K"]
    assert stored[0] == pytest.approx(np.exp(2j * np.pi * np.array([0, -2, 2, -1, 1]) / 6))


def test_wu_and_hus_wannier_centres_lie_on_the_edges_of_the_cell(wu_hu: Result) -> None:
    (ax,) = figures.draw("wilson_sets", wu_hu).axes
    assert ax.get_title() == "bands 1–3, $C = 0$"
    at_zero = [line.get_ydata()[0] for line in ax.lines[:3]]
    assert at_zero == wu_hu.summary["bands"]["wilson_sets"][0]["centres"]
    assert sorted(np.abs(at_zero)) == pytest.approx([0, 0.5, 0.5], abs=2e-3)


def test_the_page_has_the_valleys_and_the_rotation(valley: Result) -> None:
    assert main([str(valley.path), "--dpi=20"]) == 0
    page = (valley.path / "report.html").read_text("utf-8")
    assert "Valley Chern numbers" in page
    assert "At K′, the eigenvalues exp(2πi m/3) of the rotation about (0.5, 0)" in page


@pytest.mark.parametrize(
    ("case", "setting", "message"),
    [
        ("valley", "wilson_bands=[1, 3]", "[1,3] is not a set of consecutive bands"),
        ("valley", "valley_bands=[[1], [3]]", "band 3 is beyond bands.count = 2"),
        ("bands", "valley_bands=[1]", "this lattice has no K points"),
        ("haldane", "rotation_eigenvalues=true", "they need a crystal"),
    ],
)
def test_what_a_case_cannot_have_is_refused_at_once(case: str, setting: str, message: str) -> None:
    command = [os.environ["GYROWAVE"], "check", f"{INPUT / case}.toml", f"--set=bands.{setting}"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert message in done.stderr

"""The resonances of a device and of the lattice model: the arrays, the figures and the report."""

import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import gyrowave
from gyrowave import Result, figures
from gyrowave.cli import main

INPUT = Path(__file__).parents[2] / "input"


@pytest.fixture(scope="module")
def cavity(run: Callable[..., Result]) -> Result:
    lossy = ("crystal.rod[0].loss_tangent=1e-3", "crystal.lattice_constant_mm=40")
    return run(INPUT / "resonances.toml", *lossy, "modes.fields=3", "modes.map_resolution=30")


def test_a_devices_fields_are_those_nearest_to_the_middle_of_the_window(cavity: Result) -> None:
    modes = cavity.modes
    assert modes["frequency"].dims == ("mode",)
    assert modes["frequency"][:].tolist() == cavity.summary["modes"]["frequencies"]
    assert modes["maps/field"].dims == ("map", "y", "x")
    assert modes["maps/field"].coords["map"].tolist() == [2, 3, 4]

    # ∫ ε|E|² = 1, and the rods' part of that times tan δ is 1/Q.
    x, y = np.meshgrid(modes["maps/x"][:], modes["maps/y"][:])
    in_rod = np.hypot(x - np.round(x), y - np.round(y)) < 0.11
    weight = np.where(in_rod, 15, 1) * np.abs(modes["maps/field"].sel(map=3)) ** 2 / 30**2
    assert weight.sum() == pytest.approx(1, rel=0.1)  # the pixels make the rods' outlines rough
    quality = cavity.summary["modes"]["quality_factors"][3]
    assert 1e-3 * weight[in_rod].sum() / weight.sum() == pytest.approx(1 / quality, rel=0.1)


def test_a_sample_without_a_final_time_has_modes_and_no_evolution(sample: Result) -> None:
    assert list(sample.stages) == ["model", "modes"]
    assert sample.unfinished == []
    summary, amplitude = sample.summary["modes"], sample.modes["amplitude"]
    assert summary["count_proved"]
    assert summary["invariant"] == pytest.approx(1, abs=0.05)
    assert amplitude.dims == ("map", "row", "column", "orbital")
    assert len(amplitude) == 4
    assert (np.abs(amplitude[:]) ** 2).sum(axis=(1, 2, 3)) == pytest.approx(np.ones(4))
    assert all(summary["edge_shares"][mode] > 0.8 for mode in amplitude.coords["map"])
    assert sample.modes["marker"].sel(row=0, column=0) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(
    ("name", "drawn"),
    [
        ("cavity", ["resonances", "resonance_fields"]),
        ("sample", ["resonances", "resonance_amplitudes", "chern_marker"]),
    ],
)
def test_the_figures_are_drawn_and_reported(
    name: str, drawn: list[str], request: pytest.FixtureRequest, tmp_path: Path
) -> None:
    result = request.getfixturevalue(name)
    of_modes = [n for n in figures.available(result) if figures.REGISTRY[n].stage == "modes"]
    assert of_modes == drawn
    assert main([str(result.path), "-o", str(tmp_path), "--dpi=40"]) == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(f"<b>{figure}</b>" in page for figure in drawn)
    assert "none is missing" in page


def test_an_empty_window_has_a_report_and_no_figure(
    program: Callable[..., str], cavity: Result, tmp_path: Path
) -> None:
    folder = shutil.copytree(cavity.path, tmp_path / "empty")
    program("run", INPUT / "resonances.toml", "-o", folder, "--set=modes.window=[0.55, 0.551]")
    with gyrowave.load(folder, verify=True) as result:
        assert result.summary["modes"]["frequencies"] == []
        assert figures.available(result) == ["geometry"]
    assert main([str(folder), "--dpi=40"]) == 0
    assert "no modes" in (folder / "report.html").read_text("utf-8")

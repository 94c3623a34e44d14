"""Real ferrites in bands, sweeps and models, and keys in laboratory units."""

import os
from pathlib import Path

import numpy as np
import pytest
from launch import Run, complete

import gyrowave
from gyrowave import figures

INPUT = Path(__file__).parents[2] / "input"
ABOVE_RESONANCE = """
[crystal]
lattice_constant_mm = 17.2
[[crystal.rod]]
profile = "cylinder"
radius_mm = 3.1
epsilon = 13
bias_oe = 900
saturation_gauss = 1850
[bands]
mesh = 6
path_points = 12
tolerance = 1e-3
points = [[0.5, 0]]
window_ghz = [8.0, 12.0]
"""


@pytest.fixture
def case(tmp_path):
    (path := tmp_path / "case.toml").write_text(ABOVE_RESONANCE)
    return path


def test_bands_above_the_resonances_have_values_only_in_their_window(case, tmp_path):
    sweep = ("--set=sweep.key=crystal.rod.radius_mm", "--set=sweep.values=[2.5, 3.1]")
    for _ in range(2):  # the second run reads the blank values back
        complete(case, tmp_path / "out", *sweep, ranks=2)
    with gyrowave.load(tmp_path / "out") as result:
        bands = result.summary["bands"]
        assert result.settings["crystal"]["rod"][0]["radius"] == pytest.approx(3.1 / 17.2)
        first, second, _ = bands["points"][0]["frequencies_ghz"]
        assert first is None
        assert second == pytest.approx(8.19, abs=0.01)
        assert [group.get("beyond_window") for group in bands["groups"]][:2] == [True, None]
        assert bands["chern"][0] is None
        path = result.bands["path/frequency"][:] * result.summary["units"]["frequency_ghz"]
        assert np.nanmin(path) >= 8
        assert np.nanmax(path) <= 12
        thinner, same = result.summary["sweep"]["points"]
        assert same["gaps"][0]["low"] == pytest.approx(bands["gaps"][0]["low"], abs=1e-9)
        assert thinner["ranges"][1][1] > same["ranges"][1][1]
        for name in figures.available(result):
            assert figures.draw(name, result).axes


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("bands.window_ghz=[7, 9]", "bands.window: it meets the range"),
        ("bands.solver=plane-waves", "bands.solver: plane waves need the ferrite frozen"),
        ("bands.resolution=20", "bands.resolution: it is the cutoff of plane waves"),
        ("bands.medium=reference", "bands.medium: only"),
        ("model.method=perturbative", "model.method: the perturbative model is made of plane"),
        ("crystal.frequency_ghz=9", "bands.window: it is for a dispersive crystal"),
        ("crystal.rod.radius_mm=-1", "crystal.rod[0].radius_mm: must be a positive number"),
    ],
)
def test_what_dispersion_rules_out_is_refused(case, tmp_path, setting, message):
    with Run(case, tmp_path / "out", f"--set={setting}", ranks=0) as run:
        assert message in run.finish(2)


@pytest.mark.skipif(not os.environ.get("GYROWAVE_SLOW"), reason="set GYROWAVE_SLOW=1")
def test_the_model_of_a_real_ferrite_has_its_gap_and_its_edge_velocity(tmp_path):
    complete(INPUT / "dispersive.toml", tmp_path, ranks=2)
    with gyrowave.load(tmp_path) as result:
        gap = result.summary["model"]["gaps"][1]
        assert [gap["low"], gap["high"]] == pytest.approx([0.534076, 0.569900], abs=0.002)
        assert result.summary["wall"]["velocity_error"] < 0.02

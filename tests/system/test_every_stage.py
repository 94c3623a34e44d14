"""Every stage from nothing, on two ranks and at the smallest sizes, down to the figures."""

from pathlib import Path

import pytest
from launch import complete

import gyrowave
from gyrowave import cli

CASES = Path(__file__).parents[1] / "stored/format-1"


def computed(case: str, folder: Path) -> dict:
    complete(CASES / f"{case}.toml", folder, ranks=2)
    with gyrowave.load(folder) as result:
        return result.summary


def test_a_crystal_between_metal_walls(tmp_path: Path) -> None:
    summary = computed("stable", tmp_path)
    assert list(summary["seconds"]) == ["bands", "model", "wall", "strip", "evolve"]
    # Maxwell's equations give 0.5484 at these wave numbers. So coarse a model cannot match that
    # closely, and its calibration must say by how much it may be off.
    stated = summary["wall"]["frequency_error"]
    assert stated < 2e-3
    frequencies = [mode["frequency"] for mode in summary["strip"]["modes"]]
    assert frequencies == pytest.approx([0.5484, 0.5484], abs=stated)
    assert summary["evolve"]["lines"][0]["energy"] > 0


def test_a_full_wave_strip(tmp_path: Path) -> None:
    (mode,) = computed("full_wave", tmp_path)["strip"]["modes"]
    assert mode["frequency"] == pytest.approx(0.5484, abs=5e-5)


def test_an_imported_model_and_its_figures(tmp_path: Path) -> None:
    summary = computed("imported", tmp_path)
    assert [point["chern"] for point in summary["sweep"]["points"]] == [[0, 0], [-1, 1], [0, 0]]
    assert cli.main([str(tmp_path)]) == 0
    assert list(tmp_path.rglob("*.png"))

"""The shipped cases give the figures that docs/validation.md and docs/figures.md state.

The slow ones run only with GYROWAVE_SLOW=1 in the environment.
"""

import os
from pathlib import Path

import numpy as np
import pytest
from launch import complete

import gyrowave

INPUT = Path(__file__).parents[2] / "input"

slow = pytest.mark.skipif(not os.environ.get("GYROWAVE_SLOW"), reason="set GYROWAVE_SLOW=1")


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The cases with the paper's crystal all run here, so that its model is built only once."""
    return tmp_path_factory.mktemp("transmission")


@pytest.mark.parametrize(("case", "least"), [("transmission", 0.99987), ("bend", 0.99997)])
def test_the_middle_half_of_the_gap_is_transmitted(folder: Path, case: str, least: float) -> None:
    assert "not final" not in complete(INPUT / f"{case}.toml", folder, ranks=2)
    with gyrowave.load(folder) as result:
        assert result.evolve["spectrum/frequency"][:][[0, -1]] == pytest.approx([0.5365, 0.5593])
        transmission = result.evolve["spectrum/transmission"][:]
        assert round(transmission.min(), 5) >= least
        assert transmission.max() <= 1
        assert np.abs(result.evolve["spectrum/reflection"][:]).max() < 1e-6


def test_a_disordered_wall_loses_no_power(folder: Path) -> None:
    complete(INPUT / "disorder.toml", folder, ranks=2)
    with gyrowave.load(folder) as result:
        flux = result.evolve["lines/flux"]
        steady = flux[:][flux.coords["time"] > 1500].mean(axis=0)
    assert steady == pytest.approx([0.378, 0.378], abs=5e-4)


@slow
def test_a_long_run_keeps_its_energy(folder: Path) -> None:
    complete(INPUT / "long.toml", folder, ranks=2)
    with gyrowave.load(folder) as result:
        first, *later = result.summary["evolve"]["snapshots"]
    assert later[-1]["time"] == 1e5
    assert max(abs(snapshot["energy"] / first["energy"] - 1) for snapshot in later) < 3e-12


@slow
def test_the_papers_minimiser_takes_the_stated_iterations(tmp_path: Path) -> None:
    complete(INPUT / "descent.toml", tmp_path, ranks=2)
    with gyrowave.load(tmp_path) as result:
        assert result.summary["wannier"]["iterations"] == 12_338


@slow
@pytest.mark.parametrize(
    ("case", "orbitals", "matched", "percent", "gap_chern"),
    [
        ("wang", 4, 3, "0.26", [0, 1, -1]),
        ("honeycomb", 3, 2, "0.026", [-1, 0]),
        ("triangular", 6, 5, "0.33", [0, 0, -1, 2, 1]),
        ("three_modes", 8, 6, "0.08", [0, -1, 3, 4]),
    ],
)
def test_automatic_orbitals_give_the_stated_model(
    tmp_path: Path, case: str, orbitals: int, matched: int, percent: str, gap_chern: list[int]
) -> None:
    # The census chooses its own kx, so one is enough for the strip's modes.
    complete(INPUT / f"{case}.toml", tmp_path, "--set=strip.kx=[1.0]", ranks=2)
    with gyrowave.load(tmp_path) as result:
        model, census = result.summary["model"], result.summary["strip"]["census"]
    assert (model["orbitals"], model["matched_bands"]) == (orbitals, matched)
    decimals = len(percent.partition(".")[2])
    assert round(100 * max(model["band_error"][:matched]), decimals) <= float(percent)
    assert [gap["gap_chern"] for gap in census if gap["above"] <= matched] == gap_chern
    assert all(gap["agrees"] for gap in census)

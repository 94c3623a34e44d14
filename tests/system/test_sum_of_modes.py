"""The integrator "modes", through the whole program."""

import os
from pathlib import Path

import numpy as np
import pytest
from launch import complete

import gyrowave

CASE = Path(__file__).parents[2] / "input/billion.toml"
SMALL = ("evolve.half_length=12", "evolve.half_width=4", "evolve.envelope.centre=0")


def evolved(folder: Path, *keys: str, ranks: int = 2) -> tuple[str, dict, np.ndarray]:
    """What the run printed, its summary, and its snapshots."""
    text = complete(CASE, folder, *(f"--set={key}" for key in keys), ranks=ranks)
    with gyrowave.load(folder) as result:
        return text, result.summary["evolve"], np.asarray(result.evolve["amplitude"][:])


def difference(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.linalg.norm(a - b) / np.linalg.norm(b))


def test_a_run_is_extended_on_other_ranks_and_agrees_with_chebyshev(tmp_path: Path) -> None:
    small = (*SMALL, "evolve.defect=[]", "evolve.snapshots=[500.0]")
    _, first, summed = evolved(tmp_path, *small, "evolve.until=500")
    text, longer, _ = evolved(tmp_path, *small, ranks=1)
    assert "resumed at t = 500\n" in text
    assert "phase error" in text
    assert longer["phase_error"] == pytest.approx(first["phase_error"] * 1e9 / 500, rel=1e-3)

    _, last, stepped = evolved(tmp_path, *small, "evolve.until=500", "evolve.integrator=chebyshev")
    assert "phase_error" not in last
    assert last["outside_share"] == pytest.approx(first["outside_share"])
    assert difference(summed, stepped) < 1e-10


@pytest.mark.skipif(not os.environ.get("GYROWAVE_SLOW"), reason="set GYROWAVE_SLOW=1")
def test_the_shipped_case_gives_the_stated_figures(tmp_path: Path) -> None:
    _, summary, summed = evolved(tmp_path)
    assert summary["modes"] == 245
    assert summary["outside_share"] == pytest.approx(5.4e-4, abs=5e-6)
    assert summary["phase_error"] < 1e-4
    _, _, stepped = evolved(tmp_path, "evolve.until=1e4", "evolve.integrator=chebyshev")
    assert difference(summed[1], stepped[1]) < 1e-10
